"""CYK's chart as a triangle: a row for each start, and a column for each last word."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from pcfg_tool.grammar.rules import Child
from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.traces.columns import in_place, padded, width, wrapped
from pcfg_tool.parsers.traces.lines import Manner, Writer
from pcfg_tool.parsers.traces.spelling import Spelling
from pcfg_tool.parsers.traces.stream import Inference, Step

_WIDEST = 240
_TALLEST = 200  # lines of a cell
_NARROWEST = 12  # of a cell whose lines are wrapped
_OUTCOMES = {"add": "new", "raise": "better", "lose": "worse", "tie": "another way"}
_Texts = dict[tuple[int, int], list[str]]


@dataclass
class _Entry:
    value: float = 0.0
    ways: list[Inference] = field(default_factory=list)
    has_more: bool = False


class Table:
    """The finished cells. An item keeps all its ways, but with best weights only the winners."""

    def __init__(self, spelling: Spelling) -> None:
        self._spelling = spelling
        self._cells: dict[tuple[int, int], dict[Child, _Entry]] = {}

    def add(self, step: Inference) -> None:
        """Take a step in."""
        cell = self._cells.setdefault((step.item.start, step.item.end), {})
        if step.action not in ("empty", "lose"):
            entry = cell.setdefault(step.item.symbol, _Entry())
            entry.value = step.value
            if step.action == "raise":
                entry.ways.clear()
            if step.rule:
                entry.ways.append(step)
            entry.has_more |= step.action == "more" and self._spelling.measure != "best"

    def items(self, start: int, end: int) -> Iterator[tuple[str, str, list[str]]]:
        """The label, the value and the ways of each item in a cell."""
        spelling = self._spelling
        for symbol, entry in self._cells.get((start, end), {}).items():
            ways = list(map(spelling.way, entry.ways))
            if spelling.measure in ("sum", "count") and len(ways) > 1:
                shares = (spelling.value(step.product) for step in entry.ways)
                ways = [f"{way} ({share})" for way, share in zip(ways, shares)]
            yield spelling.child(symbol), spelling.value(entry.value), ways + ["…"] * entry.has_more


class TriangleWriter(Writer):
    """The table, or a list if that is too wide. The textbook first works each cell out."""

    def __init__(self, task: Task, manner: Manner) -> None:
        super().__init__(task, manner)
        self._table = Table(self.spelling)
        self._spans: dict[tuple[int, int], None] = {}
        self._way_width = self.longest_rule() + 4 if self.is_textbook else 0

    def lines(self, step: Step) -> Iterator[str]:
        assert isinstance(step, Inference)
        self._table.add(step)
        span = step.item.start, step.item.end
        if self.is_textbook:
            if span not in self._spans:
                yield self._heading(*span)
            yield f"  {self._working(step)}"
        self._spans[span] = None

    def closing(self) -> Iterator[str]:
        room = (self.columns or _WIDEST) - 3 * len(self.words) - 1
        wide = self._texts(is_narrow=False)
        for cells in self._ever_narrower(wide):
            widths = [
                max(width(text) for start in range(end) for text in [word, *cells[start, end]])
                for end, word in enumerate(self.words, 1)
            ]
            if sum(widths) <= room:
                yield from self._triangle(cells, widths)
                return
        for span in self._spans:
            if items := wide[span][1:]:
                yield self._heading(*span)
                yield from (f"  {item}" for item in items)

    def _ever_narrower(self, wide: _Texts) -> Iterator[_Texts]:
        if max(map(len, wide.values())) > _TALLEST:
            return
        yield wide
        yield (cells := self._texts(is_narrow=True))
        if self.columns and len(self.words) * _NARROWEST < 2 * self.columns:
            for most in range(2 * _NARROWEST, _NARROWEST - 1, -1):
                yield {
                    span: [line for text in texts for line in wrapped(text, most)]
                    for span, texts in cells.items()
                }

    def _heading(self, start: int, end: int) -> str:
        return f"[{start},{end}] {' '.join(self.words[start:end])}"

    def _working(self, step: Inference) -> str:
        spelling = self.spelling
        if step.action == "empty":
            return "nothing"
        label, value = spelling.child(step.item.symbol), spelling.value(step.value)
        if step.action == "more":
            return f"{label} has more ways" + f", and ends with {value}" * bool(value)
        way = padded(f"{label} {spelling.way(step)}", self._way_width)
        outcome = _OUTCOMES.get(step.action, f"makes {value}")
        return "  ".join(filter(None, [way, spelling.product(step), f"({outcome})"]))

    def _texts(self, is_narrow: bool) -> _Texts:
        """Each span's name and then its items. In a narrow cell, a way has a line of its own."""
        cells: _Texts = {}
        for end in range(1, len(self.words) + 1):
            for start in range(end):
                texts = cells[start, end] = [f"[{start},{end}]"]
                for label, value, ways in self._table.items(start, end):
                    item = f"{label} {value}".rstrip()
                    if len(ways) == 1 and not is_narrow:
                        texts.append(f"{item} {ways[0]}")
                    else:
                        texts += [item, *(f" {way}" for way in ways)]
        return cells

    def _triangle(self, cells: _Texts, widths: list[int]) -> Iterator[str]:
        def indent(start: int) -> str:
            return " " * (sum(widths[:start]) + 3 * start)

        def row(start: int, texts: Sequence[str], bar: str = "|") -> str:
            filled = map(padded, map(in_place, texts), widths[start:])
            return (indent(start) + "".join(f"{bar} {text} " for text in filled) + bar).rstrip()

        def border(start: int) -> str:
            return indent(start) + "".join("+" + "-" * (wide + 2) for wide in widths[start:]) + "+"

        yield row(0, self.words, " ")
        yield border(0)
        for start in range(len(widths)):
            own = (cells[start, end] for end in range(start + 1, len(widths) + 1))
            for texts in zip_longest(*own, fillvalue=""):
                yield row(start, texts)
            yield border(start)
