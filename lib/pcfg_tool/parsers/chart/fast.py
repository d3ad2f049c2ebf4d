"""Pruning with no knobs: a beam that knows each item's context, and widens by itself.

Inside weights alone favour rare symbols, which explain their words well but fit into few trees.
This beam weighs an item by the best way in which the words to its right can take it up, and by
how well the word to its left can go on from it. That judges best where weights are probabilities.
guided.pxi has the loops.
"""

from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.guide_kernel import Guide
from pcfg_tool.parsers.chart.prepared import Prepared

_THRESHOLD = 1e-5


def widening_searches(grammar: Prepared) -> list[Cyk]:
    """To be tried in turn. The last is exact, so pruning loses no sentence."""
    guide = Guide(grammar.index, grammar.root)
    beams = [Beam(_THRESHOLD, 0, guide), Beam(_THRESHOLD**2, 0, guide), Beam()]
    return [Cyk(grammar, beam, whole=True) for beam in beams]
