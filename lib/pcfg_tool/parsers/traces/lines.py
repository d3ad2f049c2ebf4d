"""The lines of a trace, for the agenda, Earley's item sets and a stack."""

from collections.abc import Iterator
from typing import NamedTuple

from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.traces.columns import row, width
from pcfg_tool.parsers.traces.spelling import Spelling
from pcfg_tool.parsers.traces.stream import Dotted, Inference, Move, Step


class Manner(NamedTuple):
    """How a trace is written. `columns` is the terminal's width, if it goes to one."""

    spelling: Spelling
    is_textbook: bool = False
    columns: int | None = None


class Writer:
    """Turns one sentence's steps into lines."""

    def __init__(self, task: Task, manner: Manner) -> None:
        self.task = task
        self.spelling, self.is_textbook, self.columns = manner
        self.words = list(map(self.spelling.word, task.sentence))

    def opening(self) -> Iterator[str]:
        """The lines before the first step."""
        return iter(())

    def lines(self, step: Step) -> Iterator[str]:
        """The lines for a step."""
        raise NotImplementedError

    def closing(self) -> Iterator[str]:
        """The lines after the last step."""
        return iter(())

    def longest_rule(self) -> int:
        """The width of the widest rule."""
        return max((width(self.spelling.rule(rule)) for rule in self.task.rules), default=0)


class AgendaWriter(Writer):
    """Each item that is taken, and under it those that it gives."""

    def __init__(self, task: Task, manner: Manner) -> None:
        super().__init__(task, manner)
        self._waiting = 0
        self._width = 30
        if self.columns:
            self._width = min(30, max(self.columns // 4, self.columns - 12 - self.longest_rule()))
            self._width = min(self._width, max(self.columns - 32, 0))

    def opening(self) -> Iterator[str]:
        yield "start"

    def lines(self, step: Step) -> Iterator[str]:
        assert isinstance(step, Inference)
        spelling = self.spelling
        self._waiting += {"add": 1, "take": -1}.get(step.action, 0)
        item = spelling.item(step.item)
        if not self.is_textbook:
            item += f" {spelling.weight(step.value)}"
        elif not step.rule:
            item += f" {spelling.value(step.value)}"
        if not step.rule:
            yield f"take {item:<{self._width + 3}} {self._waiting} left on the agenda"
        elif self.is_textbook:
            verb = "drop" if step.action in ("tie", "lose") else step.action
            way = f"{spelling.child(step.item.symbol)} {spelling.way(step)}"
            facts = filter(None, [way, spelling.product(step)])
            kept = f", no better than {spelling.value(step.value) or 'before'}" * (verb == "drop")
            yield f"  {verb:<5} {item:<{self._width // 2}} by {': '.join(facts)}{kept}"
        else:
            yield f"  {step.action:<5} {item:<{self._width}} by {spelling.rule(step.rule)}"


class ItemSetWriter(Writer):
    """Each set under a heading, and each item with its span and the step that made it."""

    def __init__(self, task: Task, manner: Manner) -> None:
        super().__init__(task, manner)
        self._position = -1
        self._width = self.longest_rule() + 4 if self.is_textbook else 40
        self._beside = 38 if self.is_textbook else 20  # what a line holds beside its rule
        if self.columns:
            self._width = min(self._width, max(self.columns - self._beside, 0))

    def lines(self, step: Step) -> Iterator[str]:
        assert isinstance(step, Dotted)
        if step.position > self._position:
            at = self._position = step.position
            yield f"Set {at}: {' '.join([*self.words[:at], '•', *self.words[at:]])}"
        margin, action = "  ", step.action
        if self.is_textbook:
            margin = f"{step.number:>4}  "
            if step.sources:
                action += f" from {', '.join(map(str, step.sources))}"
        span = f"[{step.origin},{step.position}]"
        yield f"{margin}{self.spelling.dotted(step):<{self._width}} {span:<8} {action}"


class StackWriter(Writer):
    """A table of action, stack and input."""

    is_top_first = False

    def __init__(self, task: Task, manner: Manner) -> None:
        super().__init__(task, manner)
        self._widths = [36, 30]
        if self.columns:
            room = self.columns - len(" " + " | ")
            unread = max(min(width(" ".join(self.words)), room // 3), len("input"))
            action = min(36, max(self.longest_rule() + len("expand "), 9), room * 2 // 5)
            stack = min(max(room - action - unread, 1), 60)
            self._widths = [action, stack, max(room - action - stack, 1)]

    def lines(self, step: Step) -> Iterator[str]:
        assert isinstance(step, Move)
        if step.action == "start":
            yield from self._row("action", "stack", "input")
        stack = list(map(self.spelling.child, step.stack))
        if step.buried:
            stack.insert(len(stack) if self.is_top_first else 0, f"({step.buried:,} more)")
        action = f"{step.action} {self.spelling.use(step.use)}" if step.use else step.action
        *lines, last = self._row(action, " ".join(stack), " ".join(self.words[step.position :]))
        yield from lines
        if not step.why:
            yield last
        elif self.columns and width(last + step.why) + 4 > self.columns:
            yield from (last, f"  ({step.why})")
        else:
            yield f"{last}  ({step.why})"

    def _row(self, action: str, stack: str, unread: str) -> Iterator[str]:
        if self.columns:
            return row([action, stack, unread], self._widths, ["", " ", " | "])
        return iter([f"{action:<{self._widths[0]}} {stack:<{self._widths[1]}} | {unread}".rstrip()])


class GoalWriter(StackWriter):
    """The table for the top-down parser, whose stack has its top on the left."""

    is_top_first = True
