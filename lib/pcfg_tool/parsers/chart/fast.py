"""Pruning with no knobs: a beam that knows each item's context, and widens by itself.

Inside weights alone favour rare symbols, which explain their words well but fit into few trees.
This beam weighs an item by the best way in which the words to its right can take it up, and by
how well the word to its left can go on from it. guided.pxi has the loops, and partition.pxd lets
them judge weights that are no probabilities as if they were.
"""

from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.guide_kernel import Guide
from pcfg_tool.parsers.chart.prepared import Prepared

_FOR_BEST_TREES = 2e-5
_FOR_SUMS = 7e-6  # many trees that are far from the best still add up
_WIDE = 1e-10


def widening_searches(grammar: Prepared, for_sums: bool = False) -> list[Cyk]:
    """To be tried in turn. The last is exact, so pruning loses no sentence."""
    guide = Guide(grammar.index, grammar.root)
    first = _FOR_SUMS if for_sums else _FOR_BEST_TREES
    beams = [Beam(first, 0, guide), Beam(_WIDE, 0, guide), Beam()]
    return [Cyk(grammar, beam, whole=True) for beam in beams]
