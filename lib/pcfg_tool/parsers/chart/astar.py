"""A*: deductive search by an item's weight times an estimate of its best context.

An estimate that is never too low keeps the search exact, and the closer it is, the fewer items are
taken. A symbol's outside weight over all sentences knows nothing of the words around the item, and
spares few. So it is lowered to the item's outside weight on this sentence, in a projected grammar.

Those are worked out only for items with a projected tree above a floor. If the search finds a tree
above the floor too, no item that was left out can be in a better one. If not, the floor is lowered.
"""

import math
import threading
from collections.abc import Sequence

from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.cyk import Cyk
from pcfg_tool.parsers.chart.deductive_kernel import Searcher
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.projection import coarsened
from pcfg_tool.parsers.chart.viterbi_outside_kernel import fill_outside

_DEPTHS = (2, 5, 9, 14, 20, 28, 40)  # of the floor below the best projected tree, in logs
_ROUNDING = 1e-5


class AStar:
    """An exact search for one grammar. `estimates` are its symbols' log outside weights."""

    is_exact = True

    def __init__(self, grammar: Prepared, estimates: Sequence[float]) -> None:
        self._root = grammar.root
        self._projected, coarse_symbols = coarsened(grammar)
        self._inside = Cyk(self._projected, whole=True)
        self._searcher = Searcher(grammar.index, grammar.root, estimates, coarse_symbols)
        self._own = threading.local()

    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> int:
        """Search until the best tree is found, or for all. Give the items taken from the queue."""
        if exhaustive:
            return self._searcher.fill(chart, tags, True)
        inside, outside = self._charts(chart.limit)
        self._inside.fill(inside, tags, exhaustive=True)
        taken, found = 0, -math.inf
        best = -math.inf if inside.overflowed else inside.score(self._root, 0, len(tags))
        for depth in _DEPTHS if best > -math.inf else ():
            floor = max(best - depth, found)
            fill_outside(outside, inside, self._root, floor + _ROUNDING * (floor - 1))
            if outside.overflowed:  # the estimates would cost more than they save
                break
            taken += self._searcher.fill(chart, tags, False, outside)
            if chart.overflowed or (found := chart.score(self._root, 0, len(tags))) >= floor:
                return taken
        return taken + self._searcher.fill(chart, tags, False)

    def _charts(self, limit: int) -> list[Chart]:
        """This thread's two charts of the projected grammar."""
        if not hasattr(self._own, "charts"):
            self._own.charts = [Chart(self._projected.index, limit) for _ in range(2)]
        charts: list[Chart] = self._own.charts
        return charts
