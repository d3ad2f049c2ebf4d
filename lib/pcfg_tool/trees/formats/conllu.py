"""CoNLL-U and CoNLL-X, which hold dependencies. Here they give no more than their sentences."""

import re
from collections.abc import Iterator

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees import Tree
from pcfg_tool.trees.formats.base import Found, Settings, failed
from pcfg_tool.trees.formats.columns import Rows, by_sentence
from pcfg_tool.trees.records import NO_RECORD

_NO_TREES = (
    "this is CoNLL-U, which holds dependencies, and trees of phrases are needed here; "
    "`pcfg_tool words` prints its sentences, and `draw` and `eval` take it too"
)


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """Each sentence as a NOPARSE tree, for a caller who only wants the words."""
    if not settings.sentences:
        rows = (n for n, line in enumerate(source.lines(), 1) if line.strip()[:1] not in "#")
        raise InputError(_NO_TREES, source.place(next(rows, 1)))
    return by_sentence(
        source,
        lambda rows: _sentence(source, rows),
        is_comment=lambda line: re.match(r"#|[0-9]+[-.][0-9]+\s", line),
        is_first=lambda line: re.match(r"1\s", line),
    )


def _sentence(source: Source, rows: Rows) -> Found:
    words = []
    for due, (number, line) in enumerate(rows, 1):
        fields = line.split("\t") if "\t" in line else tokens(line)
        if len(fields) < 2 or fields[0].strip() != str(due) or not tokens(fields[1]):
            cause = f"expected word {due} of a sentence in CoNLL-U, but found {quoted(line)}"
            return failed(source, number, cause)
        words.append("_".join(tokens(fields[1])))
    return rows[0][0], Tree("NOPARSE", words), NO_RECORD
