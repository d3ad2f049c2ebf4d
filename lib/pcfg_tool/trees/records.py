"""Trees inside the lines that `parse` prints as columns or as JSON."""

import re
from collections.abc import Mapping
from typing import NamedTuple

_COLUMNS = r"[0-9]+\t[0-9]+\t\S+\t(?=\([^\t]*\t*$)"


class Record(NamedTuple):
    """A line's tree, and what else the line says."""

    brackets: str
    columns: str = ""  # those before the tree, with their tabs
    confidences: Mapping[tuple[str, int, int], float] = {}  # by label and span


NO_RECORD = Record("")


def has_columns(line: str) -> bool:
    """Whether a line number, a rank and a weight stand before a tree."""
    return bool(re.match(_COLUMNS, line))


def record(line: str) -> Record | None:
    """What the line holds, if it is of either kind."""
    if line.startswith('{"'):
        return _of_json(line)
    if line[:1].isdigit() and (columns := re.match(_COLUMNS, line)):
        return Record(line[columns.end() :], columns[0])
    return None


def _of_json(line: str) -> Record | None:
    import json

    try:
        fields = json.loads(line)
        confidences = {
            (phrase["label"], *phrase["tokens"]): float(phrase["confidence"])
            for phrase in fields.get("phrases", ())
            if phrase["confidence"] is not None
        }
        brackets = "" if fields["tree"] is None else str.strip(fields["tree"])
        brackets.encode()  # JSON can spell half a character
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        return None
    return Record(brackets, "", confidences)
