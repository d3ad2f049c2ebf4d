"""Words as they appear to a reader: how wide they are, and with nothing that a screen obeys."""

import re

from pcfg_tool.parsers.traces.columns import in_place as in_place
from pcfg_tool.parsers.traces.columns import padded as padded
from pcfg_tool.parsers.traces.columns import width as width
from pcfg_tool.trees.sentences import as_written, label_as_written

# Control codes, line separators, the marks that turn text around, and what XML forbids.
UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]"


def visible(text: str) -> str:
    r"""With each control code spelled out, as in `\x1b`."""
    if text.isprintable():
        return text
    return re.sub(UNPRINTABLE, lambda found: ascii(found[0])[1:-1], text)


def shown(word: str) -> str:
    """A word in a drawing: visible, and with `(` for -LRB-."""
    return visible(as_written(word))


def shown_label(label: str) -> str:
    """A label in a drawing: visible, and `S(sleeps)` for S-LRB-sleeps-RRB-."""
    return visible(label_as_written(label))


def as_json(value: object) -> str:
    """JSON on one line, with escapes for all that a terminal would obey."""
    import json

    text = json.dumps(value, ensure_ascii=False)
    return re.sub(UNPRINTABLE, lambda found: f"\\u{ord(found[0]):04x}", text)
