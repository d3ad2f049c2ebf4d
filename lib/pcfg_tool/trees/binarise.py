"""Cut wide nodes into chains of two, with Markov histories in the labels, and undo that.

`(A b c d)` becomes `(A b (A|<c,d> c d))`. With vertical history a phrase is `A^<parent,...>`.
"""

from collections.abc import Iterable, Iterator

from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise_kernel import binarise_tree, debinarise_tree, original_label

__all__ = ["binarise", "debinarise", "is_binarised", "original_label"]


def binarise(
    trees: Iterable[Tree], horizontal: int = 999, vertical: int = 1, *, split: bool = True
) -> Iterator[Tree]:
    """Remember `horizontal` children in a new node, and `vertical` - 1 ancestors in a phrase.

    Without `split` there are no new nodes, which leaves parent annotation (Johnson 1998).
    """
    for tree in trees:
        yield tree if tree.is_noparse else binarise_tree(tree, horizontal, vertical, split)


def debinarise(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The trees as they were before any binarising."""
    for tree in trees:
        yield tree if tree.is_noparse else debinarise_tree(tree)


def is_binarised(tree: Tree) -> bool:
    """Whether any label bears binarising's marks."""
    return any(original_label(n.label) != n.label for n in tree.nodes() if not n.is_preterminal)
