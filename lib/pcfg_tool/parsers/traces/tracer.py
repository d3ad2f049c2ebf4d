"""Hands a parser's steps to those who asked for them: as lines at once, and whole for a file."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from pcfg_tool.errors import option
from pcfg_tool.grammar.rules import Word
from pcfg_tool.grammar.symbols import is_weighted
from pcfg_tool.parsers.base import NoParse
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.plain import PlainGrammar, Task
from pcfg_tool.parsers.traces.lines import (
    AgendaWriter,
    GoalWriter,
    ItemSetWriter,
    Manner,
    StackWriter,
    Writer,
)
from pcfg_tool.parsers.traces.spelling import Spelling
from pcfg_tool.parsers.traces.stream import Measure, Step, Trace
from pcfg_tool.parsers.traces.triangle import TriangleWriter

MOST_KEPT = 20_000  # steps of one sentence, for a file
_WRITERS: dict[str, type[Writer]] = {
    "cyk": TriangleWriter,
    "deductive": AgendaWriter,
    "earley": ItemSetWriter,
    "top-down": GoalWriter,
    "shift-reduce": StackWriter,
}


class Tracer:
    """Takes one sentence's steps."""

    def __init__(self, trace: Trace, options: ParseOptions) -> None:
        self.trace = trace
        self._options = options
        spelling = Spelling(options.textbook, trace.measure, trace.task.log_base)
        manner = Manner(spelling, options.textbook, options.trace_columns)
        self._writer = _WRITERS[trace.paradigm](trace.task, manner)

    def add(self, step: Step) -> None:
        """Take a step of a search that has a limit of its own."""
        if self._options.trace:
            self.show(self._writer.lines(step))
        if self._is_keeping:
            self.trace.steps.append(step)

    def add_all(self, steps: Iterable[Step]) -> None:
        """Take all steps, or as many as `max_steps` allows."""
        self.show(self._writer.opening())
        for number, step in enumerate(steps):
            if number == self._options.max_steps:
                advice = f"{option('max_steps')} allows more"
                self.trace.remarks.append(f"the trace ends after {number:,} steps; {advice}")
                self._options.warn(self.trace.remarks[-1])
                break
            self.add(step)
            if not (self._options.trace or self._is_keeping):
                break
        self.show(self._writer.closing())

    def show(self, lines: Iterable[str]) -> None:
        """Print lines, if lines were asked for."""
        if show := self._options.trace:
            for line in lines:
                show(line)

    @property
    def _is_keeping(self) -> bool:
        return bool(self._options.trace_to) and len(self.trace.steps) < MOST_KEPT


@contextmanager
def tracing(
    paradigm: str,
    grammar: PlainGrammar,
    words: Sequence[str],
    options: ParseOptions,
    measure: Measure | None = None,
) -> Iterator[Tracer]:
    """A tracer for one sentence. Its values are best weights, unless a measure is named."""
    # A sentence with an unknown word has no steps, and a file says why.
    task = Task({}, grammar.workspace.grammar.start, list(map(Word, words)))
    trace = Trace(paradigm, task, "plain", [], [])
    try:
        task = grammar.task(words)
        measure = measure or ("best" if is_weighted(task.rules) else "plain")
        trace = trace._replace(task=task, measure=measure)
        yield Tracer(trace, options)
    except NoParse as reason:
        trace.remarks.append(str(reason))
        raise
    finally:
        if options.trace_to:
            options.trace_to(trace)
