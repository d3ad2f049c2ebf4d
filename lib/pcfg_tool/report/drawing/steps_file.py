"""The file of `trace_to`: the page of steps, or the finished CKY table."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable
from itertools import islice

from pcfg_tool.errors import InputError, OptionError, option, quoted
from pcfg_tool.files.atomic import write_files
from pcfg_tool.parsers.traces.cells import cells
from pcfg_tool.parsers.traces.stream import Trace
from pcfg_tool.parsers.traces.tracer import MOST_KEPT
from pcfg_tool.report.drawing import svg
from pcfg_tool.report.drawing.cky_table import table_figure, table_latex
from pcfg_tool.report.drawing.pages.assembly import page
from pcfg_tool.report.drawing.pages.steps import sentence_record

MOST_SENTENCES = 100
MOST_STEPS = 100_000  # the sentence that passes these is the last
_ENDINGS = (".html", ".htm", ".svg", ".tex")


class StepsFile:
    """Takes each sentence's trace, and writes the file anew with all so far."""

    def __init__(self, path: str, warn: Callable[[str], None] = warnings.warn) -> None:
        self._path, self._warn = path, warn
        self._ending = os.path.splitext(path)[1].lower()
        if self._ending not in _ENDINGS:
            kinds = "FILE.html for the page of steps, or FILE.svg or FILE.tex for the CKY table"
            raise OptionError(f"{option('trace_to')} takes {kinds}, not {quoted(path)}")
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError("cannot write it: there is no such folder", path)
        self._texts: list[str] = []
        self._figures: list[svg.Figure] = []
        self._sentences = self._steps = 0
        self._is_full = False
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        return StepsFile, (self._path, self._warn)

    def __call__(self, trace: Trace) -> None:
        with self._lock:
            if self._sentences < MOST_SENTENCES and self._steps < MOST_STEPS:
                write_files({self._path: "\n".join([*self._lines_with(trace), ""]).encode()})
            elif not self._is_full:
                self._is_full = True
                self._warn(f"{self._path} holds only the first {self._sentences} sentences")

    def _lines_with(self, trace: Trace) -> Iterable[str]:
        is_page = self._ending.startswith(".htm")
        if not is_page and trace.paradigm != "cyk":
            trace = trace._replace(steps=list(islice(cells(trace.task, trace.measure), MOST_KEPT)))
        self._sentences, self._steps = self._sentences + 1, self._steps + len(trace.steps)
        if len(trace.steps) == MOST_KEPT and not trace.remarks:
            trace.remarks.append(f"only the first {MOST_KEPT:,} steps of a sentence are kept")
            self._warn(f"{self._path}: {trace.remarks[-1]}")
        if is_page:
            self._texts.append(sentence_record(trace))
            return page("steps", self._texts)
        if self._ending == ".svg":
            self._figures.append(table_figure(trace))
            return svg.document(self._figures)
        self._texts += [""] * bool(self._texts) + list(table_latex(trace))
        return self._texts
