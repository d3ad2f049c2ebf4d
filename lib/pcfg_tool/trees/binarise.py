"""Cut wide nodes into chains of two, with Markov histories in the labels, and undo that.

`(A b c d)` becomes `(A b (A|<c,d> c d))`. With vertical history a phrase is `A^<parent,...>`.
"""

from collections.abc import Iterable, Iterator
from functools import partial

from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise_kernel import binarised, debinarised, original_label
from pcfg_tool.trees.stages import Rewrite, rewritten

__all__ = ["binarise", "binarising", "debinarise", "debinarised", "is_binarised", "original_label"]


def binarise(
    trees: Iterable[Tree], horizontal: int = 999, vertical: int = 1, *, split: bool = True
) -> Iterator[Tree]:
    """Remember `horizontal` children in a new node, and `vertical` - 1 ancestors in a phrase.

    Without `split` there are no new nodes, which leaves parent annotation (Johnson 1998).
    """
    return rewritten(trees, binarising(horizontal, vertical, split=split))


def binarising(horizontal: int, vertical: int, *, split: bool = True) -> Rewrite:
    """What `binarise` does to a flat tree."""
    return partial(binarised, horizontal, vertical, split)


def debinarise(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The trees as they were before any binarising."""
    return rewritten(trees, debinarised)


def is_binarised(tree: Tree) -> bool:
    """Whether any label bears binarising's marks."""
    return any(original_label(n.label) != n.label for n in tree.nodes() if not n.is_preterminal)
