"""What `grep` prints under --table and --kwic."""

import argparse
import os
from collections.abc import Sequence

from pcfg_tool.cli import console
from pcfg_tool.cli.grep_output import FILE, MATCH, Hit, Printer
from pcfg_tool.cli.inputs import Input
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.files.tables import Cell, csv_line
from pcfg_tool.query.excerpts import Excerpts
from pcfg_tool.query.nodes_kernel import Index

_COLUMNS = ["file", "line", "start", "end", "label", "left", "match", "right"]
_WIDTH = 120  # of a concordance that goes to no terminal
_NARROWEST = 40


def distinct(columns: Sequence[str]) -> list[str]:
    """A header in which no name stands twice: a later one gets an underscore."""
    header: list[str] = []
    for column in columns:
        while column in header:
            column += "_"
        header.append(column)
    return header


class Table(Printer):
    """A row of CSV for each match. With several patterns, the last column tells which matched."""

    def __init__(
        self, args: argparse.Namespace, rules: HeadRules, names: list[str], has_several: bool
    ) -> None:
        super().__init__(args)
        self._rules, self._names, self._has_several = rules, names, has_several
        named = [column for name in names for column in (name, f"{name}_lemma")]
        console.emit(csv_line(distinct(_COLUMNS + named + ["pattern"] * has_several)))

    def tree(self, trees: Input[Index], index: Index, shown: list[Hit], found: list[Hit]) -> None:
        origin = trees.origin
        excerpts = Excerpts(index, origin, self._rules)
        for node, names, pattern in shown:
            start, end, left, text, right = excerpts.of(node)
            row: list[Cell] = [origin.file, origin.line, start, end, index.label(node)]
            row += [left, text, right]
            for named in map(names.get, self._names):
                if named is None:
                    row += ["", ""]
                else:
                    row += [excerpts.of(named).text, excerpts.lemma(named)]
            console.emit(csv_line(row + [pattern] * self._has_several))


class Concordance(Printer):
    """A line for each match, which starts in the same column as the others."""

    def __init__(self, args: argparse.Namespace, rules: HeadRules) -> None:
        super().__init__(args)
        self._rules = rules
        self._width = max(os.isatty(1) * _columns() or _WIDTH, _NARROWEST)

    def tree(self, trees: Input[Index], index: Index, shown: list[Hit], found: list[Hit]) -> None:
        origin, width = trees.origin, self._width
        excerpts = Excerpts(index, origin, self._rules)
        place = f"{origin.file}:" * (not self._args.no_filename) + str(origin.line)
        place_width = 6 if self._args.no_filename else width // 5
        place = _fitted(place, place_width, keeps_end=True)
        place = self._painted(place, FILE) + " " * (place_width - _width(place))
        left_width = (width - place_width) * 2 // 5
        room = width - place_width - left_width - 4
        for node, names, _ in shown:
            centre = names.get(self._args.name[0], node) if self._args.name else node
            left, text, right = excerpts.of(centre)[2:]
            left, text = _fitted(left, left_width, keeps_end=True), _fitted(text, room - 4)
            right = _fitted(right, room - _width(text) - 2)
            left = " " * (left_width - _width(left)) + left
            console.emit(f"{place} {left}  {self._painted(text, MATCH)}  {right}".rstrip())


def _columns() -> int:
    try:
        return os.get_terminal_size(1).columns
    except OSError:
        return 0


def _plain(text: str) -> str:
    """Text on one line, and with nothing that a terminal would obey."""
    if not text.isprintable():
        text = "".join(" " if c < " " or "\x7f" <= c <= "\x9f" else c for c in text)
    return " ".join(text.split())


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return int(wcswidth(text))


def _fitted(text: str, width: int, keeps_end: bool = False) -> str:
    """Text that is cut to a width on the screen, with an ellipsis."""
    text, width = _plain(text), max(width, 1)
    if _width(text) <= width:
        return text
    kept = text[len(text) - width :] if keeps_end else text[:width]
    while _width(kept) >= width:
        kept = kept[1:] if keeps_end else kept[:-1]
    return f"…{kept}" if keeps_end else f"{kept}…"
