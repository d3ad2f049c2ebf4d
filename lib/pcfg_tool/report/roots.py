"""Tell a root, which only wraps a tree and earns no score, from a phrase that stands on top."""

from collections.abc import Sequence

from pcfg_tool.report.scoring_kernel import top_of
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS
from pcfg_tool.trees.flat_kernel import FlatTree


def roots_over(tree: Tree, own_root: str = "") -> int:
    """How many of a tree's topmost nodes are roots."""
    count = 0
    node: Tree | str = tree
    while isinstance(node, Tree) and not node.is_preterminal:
        if node.label not in ROOT_LABELS and node.label != own_root:
            break
        count += 1
        node = node.children[0] if len(node.children) == 1 else ""
    return count


class OwnRoot:
    """Finds a treebank's own name for the root: it tops every gold tree, and stands nowhere else.

    The S of a few simple sentences does so too. So it must also say nothing: it always has one
    child, or no system ever chose another label there.
    """

    def __init__(self) -> None:
        self._top: str | None = None
        self._has_one_child = self._is_undisputed = True

    @property
    def label(self) -> str:
        """The root by the sentences so far, or ''. Once it is '', it stays so."""
        return (self._top or "") if self._has_one_child or self._is_undisputed else ""

    def see(self, gold: FlatTree, tests: Sequence[FlatTree]) -> None:
        """Take one more sentence into account."""
        top, has_one_child, is_elsewhere = top_of(gold)
        fits = self._top in (None, top) and top not in ROOT_LABELS and not is_elsewhere
        self._top = top if fits else ""
        self._has_one_child &= has_one_child
        self._is_undisputed &= all(top_of(test)[0] == top or test.is_noparse for test in tests)
