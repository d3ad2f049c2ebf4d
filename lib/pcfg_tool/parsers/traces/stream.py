"""The steps that the algorithms take, as plain data."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from pcfg_tool.grammar.rules import Child, Rule
from pcfg_tool.parsers.plain import Task

# What an item's value is: nothing, the log of its best or of its summed weight, or its trees.
Measure = Literal["plain", "best", "sum", "count"]


class Item(NamedTuple):
    """A symbol or a word over the words from `start` to just before `end`."""

    symbol: Child
    start: int
    end: int


class Inference(NamedTuple):
    """A step of CYK or of the agenda. `value` is the item's after it.

    A way to build the item will `add` it, `raise` its value, `sum` into it, `tie` with it or
    `lose`. `more` stands for the ways that are not listed, `empty` for a cell with no item, and
    `take` moves the item from the agenda to the chart.
    """

    action: str
    item: Item
    value: float = 0.0
    rule: Rule | None = None
    parts: tuple[Item, ...] = ()
    factors: tuple[float, ...] = ()  # of this way: the rule's value, then those of its phrases
    product: float = 0.0


class Dotted(NamedTuple):
    """Earley's item: a rule that has its children up to the dot, from `origin` to `position`.

    The action is `start`, `predict`, `scan` or `complete`. Items are numbered from 1.
    """

    action: str
    number: int
    rule: Rule
    dot: int
    origin: int
    position: int
    sources: tuple[int, ...] = ()  # the item that asked or waited, then the one that is complete

    @property
    def wanted(self) -> Child | None:
        """The child after the dot."""
        return self.rule[1][self.dot] if self.dot < len(self.rule[1]) else None


class Use(NamedTuple):
    """A rule, and which of its children have words."""

    rule: Rule
    is_solid: tuple[bool, ...]


class Move(NamedTuple):
    """A step of a backtracking parser, with the stack and the position after it.

    The action is `start`, `expand`, `match`, `shift`, `reduce`, `backtrack`, `accept` or `stop`.
    """

    action: str
    stack: Sequence[Child]  # from left to right
    position: int
    depth: int  # the moves that lead here from the start, without those that were taken back
    use: Use | None = None
    why: str = ""
    buried: int = 0  # symbols at the bottom of a tall stack, which `stack` leaves out


Step = Inference | Dotted | Move


class Trace(NamedTuple):
    """One sentence's steps. `remarks` say why there are no more."""

    paradigm: str
    task: Task
    measure: Measure
    steps: list[Step]
    remarks: list[str]
