"""The parse column of CoNLL-2012 (OntoNotes), in which a star stands for the row's tag and word.

    Owls  NNS  (TOP(S(NP*)
    hoot  VBP  (VP*)))

The word and the tag are the two columns before it. Any others are passed over.
"""

import re
from collections.abc import Iterator

from pcfg_tool.errors import quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees.formats.base import Fault, Found, Settings, found
from pcfg_tool.trees.formats.columns import Rows, by_sentence
from pcfg_tool.trees.sentences import escape

_PART = r"(?:\([^\s()*]+)*\*\)*"


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees."""
    return by_sentence(
        source,
        lambda rows: found(source, rows[0][0], _brackets, rows),
        is_comment=lambda line: line[0] == "#" and not re.search(rf"\s{_PART}(?:\s|$)", line),
        is_first=lambda line: re.search(r"\s\(TOP[(*]", line),
    )


def _brackets(rows: Rows) -> str:
    first = tokens(rows[0][1])
    opens = (at for at, field in enumerate(first) if field[0] == "(" and re.fullmatch(_PART, field))
    column = max(next(opens, 0), 2)
    parts = []
    for number, line in rows:
        fields = tokens(line)
        if len(fields) <= column or not re.fullmatch(_PART, fields[column]):
            cause = "expected a word, its tag and a part of the parse such as (TOP(NP* or *)"
            raise Fault(f"{cause}, but found {quoted(line)}", number)
        word, tag, part = fields[column - 2 : column + 1]
        parts.append(part.replace("*", f" ({escape(tag)} {escape(word)})"))
    return "".join(parts)
