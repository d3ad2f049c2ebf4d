"""Where the steps of `parse` go: to a terminal, whose width they must fit, or to a file."""

import os
from collections.abc import Callable
from typing import Any

from pcfg_tool.cli import console


def trace_columns() -> int | None:
    """The width of the terminal that shows stderr, or the one that COLUMNS names."""
    if (named := os.environ.get("COLUMNS", "")).isdecimal() and int(named):
        return int(named)
    return (os.get_terminal_size(2).columns or 80) if os.isatty(2) else None


def trace_printer() -> Callable[[str], None]:
    """A function that shows a line of a trace, wrapped if it is too wide."""
    if (columns := trace_columns()) is None:
        return console.show
    from pcfg_tool.parsers.traces.columns import wrapped

    return lambda line: console.show("\n".join(wrapped(line, columns)))


def trace_file(path: str) -> Callable[[Any], None]:
    """A function that takes a sentence's trace into the file of --trace-to."""
    from pcfg_tool.report.drawing.steps_file import StepsFile

    return StepsFile(path, console.warn)
