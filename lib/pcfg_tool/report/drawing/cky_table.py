"""The finished CKY table, for a slide: in SVG, or as a tabular for LaTeX."""

import re
from collections.abc import Iterator
from itertools import accumulate

from pcfg_tool.parsers.traces.spelling import Spelling
from pcfg_tool.parsers.traces.stream import Inference, Trace
from pcfg_tool.parsers.traces.triangle import Table
from pcfg_tool.report.drawing import svg
from pcfg_tool.report.drawing.notations import latex
from pcfg_tool.report.glyphs import shown, visible

_LINE, _PADDING, _HEADING = 18, 8, 24
_MATHS = {"→": r"$\rightarrow$", "ε": r"$\varepsilon$", "∞": r"$\infty$", "…": r"\dots{}"}
_Row = tuple[str, str, str]  # a label, its value and a way; further ways have rows of their own
_Cells = dict[tuple[int, int], list[_Row]]


def _cells(trace: Trace) -> _Cells:
    table = Table(Spelling(True, trace.measure, trace.task.log_base))
    for step in trace.steps:
        assert isinstance(step, Inference)
        table.add(step)
    cells: _Cells = {}
    for end in range(1, len(trace.task.sentence) + 1):
        for start in range(end):
            rows = cells[start, end] = []
            for label, value, (first, *others) in table.items(start, end):
                rows.append((visible(label), value, visible(first)))
                rows += [("", "", visible(way)) for way in others]
    return cells


def table_figure(trace: Trace) -> svg.Figure:
    """A row for each start and a column for each last word, under the words."""
    cells, words = _cells(trace), [shown(word.text) for word in trace.task.sentence]
    size = len(words)
    tabs = {span: _tabs(rows) for span, rows in cells.items()}
    widths = (
        2 * _PADDING + max(svg.measure(word), 40, *(tabs[start, end][-1] for start in range(end)))
        for end, word in enumerate(words, 1)
    )
    heights = (
        _PADDING + _LINE * (1 + max(len(cells[start, end]) for end in range(start + 1, size + 1)))
        for start in range(size)
    )
    lefts, tops = list(accumulate(widths, initial=0)), list(accumulate(heights, initial=_HEADING))
    elements = [
        svg.text((lefts[at] + lefts[at + 1]) // 2, _HEADING - 9, word, "word")
        for at, word in enumerate(words)
    ]
    elements.append('<g text-anchor="start">')
    for (start, end), rows in cells.items():
        left, top = lefts[end - 1], tops[start]
        box = f'x="{left}" y="{top}" width="{lefts[end] - left}" height="{tops[start + 1] - top}"'
        elements.append(f'<rect {box} fill="{"#fff" if rows else "#f3f5f7"}" stroke="{svg.INK}"/>')
        elements.append(svg.text(left + _PADDING, top + _LINE - 3, f"[{start},{end}]", "note"))
        for number, row in enumerate(rows, 2):
            for text, tab, role in zip(row, tabs[start, end], ("phrase", "word", "note")):
                if text:
                    x, y = left + _PADDING + tab, top + number * _LINE - 2
                    elements.append(svg.text(x, y, text, role))
    return svg.Figure(lefts[-1], tops[-1], [*elements, "</g>"])


def _tabs(rows: list[_Row]) -> list[int]:
    """Where the labels, the values and the ways of a cell begin, and where they end."""
    labels, values, ways = (max((svg.measure(r[at]) for r in rows), default=0) for at in range(3))
    return list(accumulate([labels + 5, values * 5 // 6, ways * 3 // 4], initial=0))


def table_latex(trace: Trace) -> Iterator[str]:
    """The lines of a tabular, which needs no package."""
    cells, size = _cells(trace), len(trace.task.sentence)
    yield rf"\begin{{tabular}}{{*{{{size}}}{{l|}}}}"
    words = (latex(shown(word.text)) for word in trace.task.sentence)
    yield "  " + " & ".join(rf"\multicolumn{{1}}{{c}}{{{word}}}" for word in words) + r" \\ \hline"
    for start in range(size):
        own = [_latex_cell(start, end, cells[start, end]) for end in range(start + 1, size + 1)]
        if start:
            own.insert(0, rf"\multicolumn{{{start}}}{{l|}}{{}}")
        else:
            own[0] = rf"\multicolumn{{1}}{{|l|}}{{{own[0]}}}"
        yield "  " + "\n  & ".join(own) + rf" \\ \cline{{{start + 1}-{size}}}"
    yield r"\end{tabular}"


def _latex_cell(start: int, end: int, rows: list[_Row]) -> str:
    lines = [rf"{{\scriptsize [{start},{end}]}}"]
    for label, value, way in rows:
        item = rf"\textbf{{{latex(label)}}} {_typeset(value)}" if label else r"\quad"
        lines.append(rf"{item.rstrip()} {{\scriptsize {_typeset(way)}}}")
    return r"\begin{tabular}[t]{@{}l@{}}" + r" \\ ".join(lines) + r"\end{tabular}"


def _typeset(text: str) -> str:
    """A value or a way, with its signs as mathematics and its words in italics."""

    def token(text: str) -> str:
        if word := re.fullmatch(r"""(['"])(.+)\1""", text):
            return rf"\textit{{{latex(word[2])}}}"
        if number := re.fullmatch(r"(\(?)(-?[0-9.]+)e\+?(-?)0*([0-9]+)(\)?)", text):
            return number.expand(r"$\1\2 \\cdot 10^{\3\4}\5$")
        if re.fullmatch(r"-[0-9.]+", text):
            return f"${text}$"
        return re.sub("[→ε∞…]", lambda sign: _MATHS[sign[0]], latex(text))

    return " ".join(map(token, text.split()))
