"""What a trace shows before a compiled parser's answer. The others show their steps as they go."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pcfg_tool.errors import option
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.chart.parser import Search
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.plain import PlainGrammar
from pcfg_tool.parsers.traces.agenda import agenda
from pcfg_tool.parsers.traces.item_sets import item_sets
from pcfg_tool.parsers.traces.triangle import triangle

Lines = Callable[[Sequence[str]], Iterator[str]]


class Traced:
    """A parser that first shows up to `max_steps` lines for each sentence."""

    def __init__(self, parser: Any, lines: Lines, options: ParseOptions) -> None:
        assert options.trace
        self.workspace = parser.workspace
        self._parser, self._lines, self._options = parser, lines, options
        self._show = options.trace

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """The parser's trees."""
        yield from self._after_trace(words).parses(words, count)

    def count(self, words: Sequence[str]) -> Any:
        """Their number."""
        return self._after_trace(words).count(words)

    def log_total(self, words: Sequence[str]) -> Any:
        """Their total weight."""
        return self._after_trace(words).log_total(words)

    def _after_trace(self, words: Sequence[str]) -> Any:
        for number, line in enumerate(self._lines(words)):
            if number == self._options.max_steps:
                advice = f"{option('max_steps')} allows more"
                self._options.warn(f"the trace ends after {number:,} lines; {advice}")
                break
            self._show(line)
        return self._parser


def triangle_lines(workspace: Workspace, search: Search) -> Lines:
    """For CYK."""
    return lambda words: triangle(workspace, search, words)


def item_set_lines(files: GrammarFiles, workspace: Workspace) -> Lines:
    """For Earley's parser."""
    plain = PlainGrammar(files.grammar, workspace)
    return lambda words: item_sets(plain.task(words))


def agenda_lines(
    files: GrammarFiles, workspace: Workspace, estimates: Sequence[float], options: ParseOptions
) -> Lines:
    """For the deductive parser, and with estimates for A*."""
    plain, symbols = PlainGrammar(files.grammar, workspace), files.tables.symbols()
    by_label = {label: estimates[symbol] for label, symbol in symbols.items() if estimates}
    exhaustive = options.all or options.count or (options.kbest or 1) > 1
    return lambda words: agenda(plain.task(words), by_label, exhaustive)
