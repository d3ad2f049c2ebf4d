"""Join each chain of unary nodes into one, and part them again: `(S (VP a b))` is `(S+VP a b)`."""

from collections.abc import Iterable, Iterator

from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS, rebuilt

_JOINT, _OWN_PLUS = "+", "%2B"


def collapse(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The trees with their chains joined. A root such as ROOT stays, as a grammar starts there."""
    for tree in trees:
        if tree.is_noparse:
            yield tree
        elif tree.label in ROOT_LABELS:
            yield Tree(tree.label, [c if isinstance(c, str) else _collapsed(c) for c in tree])
        else:
            yield _collapsed(tree)


def expand(trees: Iterable[Tree]) -> Iterator[Tree]:
    """The trees as they were before `collapse`."""
    return (tree if tree.is_noparse else rebuilt(tree, _parted) or tree for tree in trees)


def _collapsed(tree: Tree) -> Tree:
    return rebuilt(tree, _joined) or tree


def _joined(node: Tree, children: list[Tree | str]) -> Tree:
    label = node.label.replace(_JOINT, _OWN_PLUS)
    if len(children) == 1 and isinstance(only := children[0], Tree):
        return Tree(label + _JOINT + only.label, only.children)
    return Tree(label, children)


def _parted(node: Tree, children: list[Tree | str]) -> Tree:
    labels = node.label.split(_JOINT)
    for label in reversed(labels if all(labels) else [node.label]):
        children = [node := Tree(label.replace(_OWN_PLUS, _JOINT), children)]
    return node
