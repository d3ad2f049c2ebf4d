"""Join each chain of unary nodes into one, and part them again: `(S (VP a b))` is `(S+VP a b)`."""

from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS, rebuilt
from pcfg_tool.trees.flat_kernel import FlatTree, flattened

_JOINT, _OWN_PLUS = "+", "%2B"


def collapsed(flat: FlatTree) -> FlatTree:
    """A tree with its chains joined. A root such as ROOT stays, as a grammar starts there."""
    tree = flat.tree()
    if tree.label not in ROOT_LABELS:
        return flattened(_collapsed(tree))
    return flattened(Tree(tree.label, [c if isinstance(c, str) else _collapsed(c) for c in tree]))


def expanded(flat: FlatTree) -> FlatTree:
    """A tree as it was before it was collapsed."""
    tree = flat.tree()
    return flattened(rebuilt(tree, _parted) or tree)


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
