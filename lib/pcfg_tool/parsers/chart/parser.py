"""Join a lexicon, searches and the forest into a parser."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.forest_kernel import Forest
from pcfg_tool.parsers.chart.workspace import Workspace


class Search(Protocol):
    """A way to fill the chart."""

    is_exact: bool

    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> int | None:
        """Find the best tree's items, or all. Give the items taken, if there is a queue."""
        ...


class ChartParser:
    """Tries its searches in turn, and reads trees from the first chart that has any."""

    def __init__(self, workspace: Workspace, searches: Sequence[Search]) -> None:
        self.workspace = workspace
        self._searches = searches

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees (None: all, lazily), best first."""
        with self.workspace.chart() as chart:
            forest = self._forest(chart, words, exhaustive=count != 1)
            if count is None:
                yield from _read(forest, itertools.count())
                return
            found = list(_read(forest, range(count)))
        # The chart ranks by floats, and a tree's weight is summed afresh in doubles.
        yield from sorted(found, key=lambda parse: -round(parse.log_weight, 9))

    def count(self, words: Sequence[str]) -> int | float:
        """The number of trees, or infinity; NoParse if there is none."""
        with self.workspace.chart() as chart:
            return self._forest(chart, words, exhaustive=True).count()

    def _forest(self, chart: Chart, words: Sequence[str], exhaustive: bool) -> Forest:
        workspace = self.workspace
        tags = workspace.tags(words)
        for search in self._searches:
            workspace.searched(chart, search.fill(chart, tags, exhaustive))
            if chart.score(workspace.root, 0, len(words)) > -math.inf:
                return Forest(chart, words, workspace.root)
        raise workspace.no_tree(self._searches[-1].is_exact)


def _read(forest: Forest, ranks: Iterable[int]) -> Iterator[Parse]:
    for rank in ranks:
        if (found := forest.nth(rank)) is None:
            return
        yield Parse(*found)
