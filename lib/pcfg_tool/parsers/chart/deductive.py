"""Deductive parsing (Knuth 1977): take items from a priority queue, best first, until the root.

A* orders the queue by an item's weight times an estimate of its best context, and so takes fewer.
The estimate is the symbol's outside weight, or where that is less, a bound on its context's rules
times the best weights of the words around the item. Neither is ever too low. So once a beam has
found any tree, an item whose priority is below that tree's weight need not even be queued.
"""

import math
from collections.abc import Sequence

from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.rules import show_rule
from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.bounds_kernel import best_outside
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.cyk import NO_BEAM, Beam
from pcfg_tool.parsers.chart.deductive_kernel import Searcher
from pcfg_tool.parsers.chart.fast import widening_searches
from pcfg_tool.parsers.chart.prepared import Prepared

_TOLL_STEPS = (0.8, 0.4, 0.2)
_PASSES = 60
_ROUNDING = 1e-3


class Deductive:
    """A search for one grammar. `estimates`, a log weight by symbol, make it A*."""

    def __init__(
        self, grammar: Prepared, beam: Beam = NO_BEAM, estimates: Sequence[float] | None = None
    ) -> None:
        self.is_exact = beam == NO_BEAM
        self._root = grammar.root
        self._scout = widening_searches(grammar)[0] if estimates and self.is_exact else None
        toll, pairs = 0.0, None
        if estimates:
            toll, tolled = _tolled_contexts(grammar)
            pairs = list(zip(estimates, tolled))
        self._searcher = Searcher(
            grammar.index, grammar.root, pairs, toll, beam.threshold, beam.rank
        )

    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> int:
        """Search until the best tree is found, or for all. Give the items taken from the queue."""
        floor = -math.inf
        if self._scout and not exhaustive:
            self._scout.fill(chart, tags, exhaustive)
            if not chart.overflowed:
                floor = chart.score(self._root, 0, len(tags)) * (1 + _ROUNDING) - _ROUNDING
        return self._searcher.fill(chart, tags, exhaustive, floor)


def _tolled_contexts(grammar: Prepared) -> tuple[float, list[float]]:
    """A toll t, and for each symbol a c: no context of m words has rules above c - t m in logs.

    The higher the toll the better, until some cycle of rules pays less and c has no bound.
    """
    toll, contexts = 0.0, None
    for step in _TOLL_STEPS:
        if bounded := best_outside(grammar.index, grammar.root, math.exp(toll + step), _PASSES):
            toll, contexts = toll + step, bounded
    contexts = contexts or best_outside(grammar.index, grammar.root, 1.0) or []
    return toll, [log_weight for _, log_weight in contexts]


def refuse_weights_above_one(grammar: Prepared) -> None:
    """Best-first search is right only if no rule can make an item better than its parts."""
    tables = grammar.tables
    if max(tables.weights, default=0) > 1 or max(tables.entry_weights, default=0) > 1:
        rule, weight = max(tables.grammar().productions().items(), key=lambda pair: pair[1])
        raise InputError(
            f"the rule {show_rule(*rule)} has the weight {weight:g}, and deductive and A* search "
            f"are wrong with weights above 1; {option('paradigm', 'cyk')} takes them"
        )
