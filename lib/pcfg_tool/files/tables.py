"""Write tables as CSV (RFC 4180), which pandas, R and spreadsheets open as they are.

A table is its header and its rows, each made by `csv_line` and ended by a line feed.
"""

from collections.abc import Iterable

Cell = str | int | float | None

_DECIMALS = 4
_OPENS_FORMULA = frozenset("=+-@")
_NEEDS_QUOTES = frozenset(',"\r\n;\t')  # the last two part the cells in some spreadsheets


def csv_line(cells: Iterable[Cell]) -> str:
    """One row, with no line end. None is an empty cell, and a float has at most four decimals.

    Text that a spreadsheet would run as a formula gets an apostrophe in front. Pass numbers as
    numbers, so that a negative one stays a number.

    >>> print(csv_line(["a, b", "=1+1", "-", -2, 2 / 3, None]))
    "a, b",'=1+1,-,-2,0.6667,
    """
    return ",".join(map(_written, cells)) or '""'  # readers pass over a blank line


def _written(cell: Cell) -> str:
    if isinstance(cell, str):
        if (start := cell.lstrip())[1:] and start[0] in _OPENS_FORMULA:
            cell = "'" + cell
        return cell if _NEEDS_QUOTES.isdisjoint(cell) else '"' + cell.replace('"', '""') + '"'
    if isinstance(cell, float):
        return "" if cell != cell else repr(round(cell, _DECIMALS) + 0.0)  # no NaN, and no -0.0
    return "" if cell is None else str(int(cell))
