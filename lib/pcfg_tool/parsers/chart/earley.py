"""Earley (1970): read from left to right, and find only the phrases that can go on from there.

It predicts what may begin at a position, scans the word, and completes the rules that waited.
"""

import sys
from collections.abc import Sequence
from typing import NamedTuple

from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.earley_kernel import Recogniser
from pcfg_tool.parsers.chart.prepared import Prepared


class Prefix(NamedTuple):
    """The most words that the parser could read, and the symbols that it expected next."""

    length: int
    expected: list[int]


class Earley:
    """A search for one grammar."""

    is_exact = True

    def __init__(self, grammar: Prepared) -> None:
        self._recogniser = Recogniser(grammar.index, grammar.best_steps, grammar.root)

    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> None:
        """Put each predicted item's best weight into the chart."""
        self._recogniser.fill(chart, tags, sys.maxsize, False)

    def prefix(self, chart: Chart, tags: Sequence[Tags], budget: int) -> Prefix | None:
        """Fill the chart, but give up with None after `budget` steps."""
        length, expected = self._recogniser.fill(chart, tags, budget, True)
        return None if length < 0 else Prefix(length, expected)
