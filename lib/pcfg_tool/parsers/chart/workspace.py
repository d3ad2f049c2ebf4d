"""What a chart parser needs around its search: tags, a chart, and words for failure."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from pcfg_tool.errors import option, quoted
from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.base import MAX_MEMORY, NoParse, PastLimit
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.trees.unknown import StandIn


class Workspace:
    """Threads may share one."""

    def __init__(
        self, grammar: Prepared, stand_in: StandIn | None = None, max_memory: int = MAX_MEMORY
    ) -> None:
        self.grammar = grammar
        self.root = grammar.root
        self.lookup = Lookup(grammar.tables, stand_in)
        self.counts_items = False
        self.items = 0  # taken from a queue, or else found
        self._max_memory = max_memory
        self._idle_charts: list[Chart] = []
        self._counting = threading.Lock()

    def tags(self, words: Sequence[str]) -> list[Tags]:
        """Each word's tags; NoParse if one has none."""
        tags = list(map(self.lookup.tags, words, range(len(words))))
        if not all(tags):
            unknown = list(dict.fromkeys(word for word, own in zip(words, tags) if not own))
            listed = ", ".join(map(quoted, unknown[:5])) + ", ..." * (len(unknown) > 5)
            remedy = self.lookup.remedy(unknown)
            raise NoParse(f"unknown word{'s' * (len(unknown) > 1)} {listed}; {remedy}")
        return tags

    @contextmanager
    def chart(self) -> Iterator[Chart]:
        """A chart that nobody else is using."""
        try:
            chart = self._idle_charts.pop()
        except IndexError:
            chart = Chart(self.grammar.index, self._max_memory)
        try:
            yield chart
        finally:
            self._idle_charts.append(chart)

    def searched(self, chart: Chart, taken: int | None = None) -> None:
        """Count a search's work; PastLimit if it ran out of room."""
        if chart.overflowed:
            size = f"{self._max_memory / (1 << 20):,.6g} MB"
            advice = f"{option('max_memory')} changes that"
            raise PastLimit(f"its chart would take more than {size}; {advice}")
        if self.counts_items:
            with self._counting:
                self.items += chart.item_count() if taken is None else taken

    def no_tree(self, is_exact: bool) -> NoParse:
        """The error for a search that ended with nothing."""
        if not is_exact:
            wider = f"a smaller {option('threshold_beam')} or a larger {option('rank_beam')}"
            return NoParse(f"no tree is left within the beam; {wider} may help")
        return NoParse(
            f"the grammar has every word, but cannot join them into {self.grammar.start}"
        )
