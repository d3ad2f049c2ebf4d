"""A stage that rewrites flat trees, for callers who have Trees."""

from collections.abc import Callable, Iterable, Iterator

from pcfg_tool.trees import Tree
from pcfg_tool.trees.flat_kernel import FlatTree, flattened

Rewrite = Callable[[FlatTree], FlatTree | None]  # None drops the tree


def rewritten(trees: Iterable[Tree], rewrite: Rewrite | None) -> Iterator[Tree]:
    """Each tree as `rewrite` leaves it. NOPARSE passes, as all do if there is none."""
    for tree in trees:
        if rewrite is None or tree.is_noparse:
            yield tree
        elif (result := rewrite(flat := flattened(tree))) is not None:
            yield tree if result is flat else result.tree()
