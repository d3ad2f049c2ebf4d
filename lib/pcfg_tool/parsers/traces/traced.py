"""A compiled parser's trace: its algorithm runs once more, in Python, before it answers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.cyk import Cyk
from pcfg_tool.parsers.chart.parser import Search
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.plain import PlainGrammar
from pcfg_tool.parsers.traces.agenda import agenda
from pcfg_tool.parsers.traces.cells import MOST_RULES, cells
from pcfg_tool.parsers.traces.item_sets import items
from pcfg_tool.parsers.traces.spelling import Spelling
from pcfg_tool.parsers.traces.stream import Item, Measure, Step, Trace
from pcfg_tool.parsers.traces.tracer import tracing


class Traced:
    """A parser that first shows its steps. `beam` prunes CYK's cells, and `estimates` are A*'s."""

    def __init__(
        self,
        parser: Any,
        grammar: PlainGrammar,
        options: ParseOptions,
        *,
        beam: Search | None = None,
        estimates: Sequence[float] | None = None,
    ) -> None:
        self.workspace = grammar.workspace
        self._parser, self._grammar, self._options, self._beam = parser, grammar, options, beam
        self._paradigm = "cyk" if options.probability else options.search
        self._symbols = self.workspace.grammar.tables.symbols()
        self._estimates: Mapping[str, float] = (
            {label: estimates[at] for label, at in self._symbols.items()} if estimates else {}
        )

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """The parser's trees."""
        yield from self._after_trace(words, None, exhaustive=count != 1).parses(words, count)

    def count(self, words: Sequence[str]) -> Any:
        """The number of trees."""
        return self._after_trace(words, "count" if self._paradigm == "cyk" else None).count(words)

    def log_total(self, words: Sequence[str]) -> Any:
        """The logarithm of all trees' total weight."""
        return self._after_trace(words, "sum").log_total(words)

    def _after_trace(
        self, words: Sequence[str], measure: Measure | None, exhaustive: bool = True
    ) -> Any:
        with tracing(self._paradigm, self._grammar, words, self._options, measure) as tracer:
            if measure or not self._lists_kernels_chart:
                tracer.add_all(self._steps(tracer.trace, words, exhaustive))
            else:
                from pcfg_tool.parsers.traces.large_chart import cell_lines

                task = tracer.trace.task
                spelling = Spelling(False, tracer.trace.measure, task.log_base)
                with self._filled(self._beam or Cyk(self.workspace.grammar), words) as chart:
                    tracer.show(cell_lines(task, chart, self._symbols, spelling))
        return self._parser

    @cached_property
    def _lists_kernels_chart(self) -> bool:
        """Whether plain lines are all that is asked, of CYK with a large binarised grammar."""
        if self._paradigm != "cyk" or self._options.textbook or self._options.trace_to:
            return False
        rules, labels = self._grammar.rules, set(self._symbols)
        return len(rules) > MOST_RULES and all(
            len(children) in (1, 2) and labels.issuperset((parent, *children))
            for parent, children in rules
        )

    @contextmanager
    def _filled(self, search: Search, words: Sequence[str]) -> Iterator[Chart]:
        with self.workspace.chart() as chart:
            search.fill(chart, self.workspace.tags(words), True)
            if chart.overflowed:
                self.workspace.searched(chart)
            yield chart

    def _steps(self, trace: Trace, words: Sequence[str], exhaustive: bool) -> Iterator[Step]:
        is_textbook = self._options.textbook
        if self._paradigm == "earley":
            yield from items(trace.task, is_textbook)
        elif self._paradigm == "deductive":
            yield from agenda(trace.task, self._estimates, exhaustive, lists_losers=is_textbook)
        elif self._beam is None:
            yield from cells(trace.task, trace.measure)
        else:
            with self._filled(self._beam, words) as chart:

                def keeps(item: Item) -> bool:
                    symbol = self._symbols.get(str(item.symbol))
                    return symbol is None or chart.score(symbol, item.start, item.end) > -math.inf

                yield from cells(trace.task, trace.measure, keeps)
