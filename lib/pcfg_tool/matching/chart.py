"""Match with the chart parser: for any grammar, and for the trees of spans."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from pcfg_tool.grammar.rules import Grammar, Rule, Word
from pcfg_tool.grammar.tables import Tags
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.matching.terminals import Kind, Span, terminals
from pcfg_tool.parsers.base import MAX_MEMORY, PastLimit
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.cyk import Cyk
from pcfg_tool.parsers.chart.forest_kernel import Forest
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.trees import Tree


class ChartMatcher:
    """Fills a chart for each stretch of tokens that the grammar knows, and reads spans off it.

    A chart holds twice `max_length` tokens, so that no span of up to `max_length` is missed.
    """

    def __init__(self, grammar: Grammar, start: str, max_length: int) -> None:
        # The tables know words alone, so each terminal goes by its number.
        self._names = {terminal: Word(str(at)) for at, terminal in enumerate(terminals(grammar))}
        productions: dict[Rule, float] = {
            (parent, tuple(c if isinstance(c, str) else self._names[c] for c in children)): weight
            for (parent, children), weight in grammar.productions().items()
        }
        self._grammar = Prepared(tabulate(Grammar.of_productions(productions)), start)
        self._search = Cyk(self._grammar)
        self._chart = Chart(self._grammar.index, MAX_MEMORY)
        self._tags: dict[Kind, Tags] = {}
        self._max_length = max_length

    def spans(self, kinds: Sequence[Kind]) -> list[Span]:
        """The leftmost longest spans."""
        return [span for stretch in _stretches(kinds) for span in self._spans(kinds, *stretch)]

    def sees_all(self, kinds: Sequence[Kind]) -> bool:
        """Whether each stretch fits one chart. If not, a long span may be cut short or missed."""
        room = 2 * self._max_length
        return len(kinds) <= room or all(end - start <= room for start, end in _stretches(kinds))

    def tree(self, kinds: Sequence[Kind], words: Sequence[str]) -> Tree:
        """The best tree of a span that was found."""
        if len(words) > 2 * self._max_length:
            raise PastLimit(f"a span of {len(words)} tokens is too long for a tree")
        self._fill(kinds)
        best = Forest(self._chart, words, self._grammar.root).nth(0)
        assert best is not None
        return best[0]

    def _spans(self, kinds: Sequence[Kind], start: int, last: int) -> Iterator[Span]:
        score, root = self._chart.score, self._grammar.root
        while start < last:
            left, right = start, min(start + 2 * self._max_length, last)
            self._fill(kinds[left:right])
            while start < (last if right == last else left + self._max_length):
                for end in range(right, start, -1):
                    if score(root, start - left, end - left) > -math.inf:
                        yield start, end
                        start = end
                        break
                else:
                    start += 1

    def _fill(self, kinds: Sequence[Kind]) -> None:
        self._search.fill(self._chart, list(map(self._tags_of, kinds)), exhaustive=True)
        if self._chart.overflowed:
            raise PastLimit(f"a chart for {len(kinds)} tokens would pass {MAX_MEMORY >> 30} GB")

    def _tags_of(self, kind: Kind) -> Tags:
        if kind not in self._tags:
            lookup = self._grammar.tables.tags
            tags = [tag for terminal in kind for tag in lookup(self._names[terminal].text)]
            self._tags[kind] = tuple(dict(sorted(tags)).items())  # each symbol's best weight
        return self._tags[kind]


def _stretches(kinds: Sequence[Kind]) -> Iterator[Span]:
    start = 0
    for is_known, group in groupby(kinds, bool):
        end = start + len(list(group))
        if is_known:
            yield start, end
        start = end
