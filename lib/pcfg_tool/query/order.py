"""The order in which Tregex tries the nodes in a relation. An edit goes to the first match."""

from collections.abc import Iterable, Sequence

from pcfg_tool.query.nodes_kernel import Axis, Index
from pcfg_tool.query.relations import Step


def in_tregex_order(
    reached: Iterable[int], start: int, steps: Sequence[Step], is_chain: bool, index: Index
) -> list[int]:
    """Some nodes that steps lead to from `start`, given in the tree's order."""
    nodes = list(reached)
    axis, _, is_back, repeats = steps[0]
    if steps[1:] or not repeats or not nodes[1:]:
        return nodes
    if axis == Axis.NEXT_SISTER:  # the farthest sister first
        return nodes if is_back else nodes[::-1]
    if axis != Axis.NEXT_WORD:  # the nearest ancestor first
        return nodes[::-1] if is_back else nodes
    if is_chain:
        return sorted(nodes, key=lambda node: -index.span(node)[1]) if is_back else nodes
    way_down = index.path(start)

    def branch(node: int) -> tuple[int, int]:
        """The highest branch off the way down comes first; at one height, the nearest."""
        path = index.path(node)
        shared = next(at for at, (own, other) in enumerate(zip(way_down, path)) if own != other)
        return shared, abs(path[shared] - way_down[shared])

    return sorted(nodes, key=branch)
