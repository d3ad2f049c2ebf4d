"""CYK's chart as a triangle: a row for each start, and a column for each last word."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from wcwidth import wcswidth

from pcfg_tool.parsers.chart.parser import Search
from pcfg_tool.parsers.chart.workspace import Workspace

_WIDEST = 240
_Cells = dict[tuple[int, int], list[str]]


def triangle(workspace: Workspace, search: Search, words: Sequence[str]) -> Iterator[str]:
    """The grammar's own symbols with their best weights. Too wide a table comes as a list."""
    cells = _cells(workspace, search, words)
    ends = range(1, len(words) + 1)
    widths = [
        max(_width(text) for start in range(end) for text in [word, *cells[start, end]])
        for end, word in zip(ends, words)
    ]
    if sum(widths) + 3 * len(words) > _WIDEST:
        for (start, end), (span, *symbols) in cells.items():
            if symbols:
                yield f"{span} {' '.join(words[start:end])}: {', '.join(symbols)}"
        return

    def row(start: int, texts: Sequence[str], bar: str = "|") -> str:
        padded = (text + " " * (width - _width(text)) for text, width in zip(texts, widths[start:]))
        return (indent(start) + "".join(f"{bar} {text} " for text in padded) + bar).rstrip()

    def border(start: int) -> str:
        return indent(start) + "".join("+" + "-" * (width + 2) for width in widths[start:]) + "+"

    def indent(start: int) -> str:
        return " " * (sum(widths[:start]) + 3 * start)

    yield row(0, words, " ")
    yield border(0)
    for start in range(len(words)):
        for texts in zip_longest(*(cells[start, end] for end in ends[start:]), fillvalue=""):
            yield row(start, texts)
        yield border(start)


def _cells(workspace: Workspace, search: Search, words: Sequence[str]) -> _Cells:
    """Each span's name and then its symbols, shorter spans first."""
    tables = workspace.grammar.tables
    symbols = tables.symbols()
    has_weights = any(weight != 1 for weight in (*tables.weights, *tables.entry_weights))
    cells: _Cells = {}
    with workspace.chart() as chart:
        search.fill(chart, workspace.tags(words), True)
        if chart.overflowed:
            workspace.searched(chart)
        for length in range(1, len(words) + 1):
            for start, end in enumerate(range(length, len(words) + 1)):
                cells[start, end] = [f"[{start},{end}]"] + [
                    f"{label} {math.exp(min(score, 700)):.4g}" if has_weights else label
                    for label, symbol in symbols.items()
                    if (score := chart.score(symbol, start, end)) > -math.inf
                ]
    return cells


def _width(text: str) -> int:
    return len(text) if (width := wcswidth(text)) < 0 else width
