"""Counts as JSON Lines. Every line stands alone, so grep filters a file and cat merges several."""

from collections.abc import Iterator
from typing import Annotated

import msgspec

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.counts import Counts

VERSION = 1
_Atom = Annotated[str, msgspec.Meta(pattern=r"\A[^ \t-\r\x1c-\x1f()\x00]+\Z")]


class _Versioned(msgspec.Struct):
    version: int


class _Record(msgspec.Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    version: int
    parent: _Atom
    children: tuple[_Atom, ...] = ()
    word: _Atom | None = None
    count: Annotated[int, msgspec.Meta(ge=0)]


def count_lines(counts: Counts) -> Iterator[str]:
    """One line a rule, in a fixed order."""
    for (parent, children), times in sorted(counts.rules.items()):
        yield _line(parent, times, children=tuple(map(str, children)))
    for (tag, word), times in sorted(counts.lexicon.items()):
        yield _line(tag, times, word=word)


def _line(parent: str, times: int, children: tuple[str, ...] = (), word: str | None = None) -> str:
    record = _Record(version=VERSION, parent=parent, children=children, word=word, count=times)
    return msgspec.json.encode(record).decode()


def read_counts(source: Source) -> Counts:
    """A file's counts, with repeated rules summed."""
    counts = Counts({}, {})
    decoder = msgspec.json.Decoder(_Record)
    for number, line in enumerate(source.lines(), 1):
        if not line.strip():
            continue
        try:
            record = decoder.decode(line)
            if record.version != VERSION:
                raise ValueError(f"there is no version {record.version}")
            if bool(record.children) == bool(record.word):
                raise ValueError("it needs either `children` or `word`")
        except (msgspec.DecodeError, RecursionError, ValueError) as error:
            raise InputError(_diagnosis(line, error), source.place(number)) from error
        if record.word:
            entry = (record.parent, record.word)
            counts.lexicon[entry] = counts.lexicon.get(entry, 0) + record.count
        else:
            rule = (record.parent, record.children)
            counts.rules[rule] = counts.rules.get(rule, 0) + record.count
    return counts.with_composed_labels()


def _diagnosis(line: str, error: Exception) -> str:
    if line.lstrip().startswith("("):
        return "expected counts, but this is a tree; put `pcfg_tool count` before this stage"
    try:
        version = msgspec.json.decode(line, type=_Versioned).version
    except (msgspec.DecodeError, RecursionError):
        version = VERSION
    if version > VERSION:
        return f"these counts are in format version {version}, a later one; upgrade pcfg_tool"
    return f"expected a line as `pcfg_tool count` writes it, but found {quoted(line)} ({error})"
