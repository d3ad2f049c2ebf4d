"""Pruning with no knobs: a beam that weighs each item by its symbol's prior, and widens by itself.

Inside weights alone favour rare symbols, which explain their words well but fit into few trees.
"""

import os

from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.priors_kernel import priors

_THRESHOLD = float(os.environ.get("FAST_T", 1e-4))
_LEVELS = 40


def widening_searches(grammar: Prepared) -> list[Cyk]:
    """To be tried in turn. The last is exact, so pruning loses no sentence."""
    weights = priors(grammar.index, grammar.root, _LEVELS)
    beams = [Beam(_THRESHOLD, 0, weights), Beam(_THRESHOLD**2, 0, weights), Beam()]
    return [Cyk(grammar, beam) for beam in beams]
