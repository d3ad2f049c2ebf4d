"""Counts as JSON Lines. Every line stands alone, so grep filters a file and cat merges several.

Version 1 has the whole counts of trees. Version 2 has expected counts: fractions, of any rules.
"""

from collections.abc import Iterator
from typing import Annotated, Any

import msgspec

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.counts import Counts, normalise
from pcfg_tool.grammar.rules import Child, Grammar, Word
from pcfg_tool.grammar.symbols import Productions, normalised
from pcfg_tool.trees.clean import composed
from pcfg_tool.trees.sentences import escape

VERSION = 2
_Atom = Annotated[str, msgspec.Meta(pattern=r"\A[^ \t-\r\x1c-\x1f()\x00]+\Z")]
_Amount = Annotated[float, msgspec.Meta(ge=0, le=1e300)]


class _Versioned(msgspec.Struct):
    version: int


class _Word(msgspec.Struct, forbid_unknown_fields=True):
    word: _Atom


class _Record(msgspec.Struct, kw_only=True, omit_defaults=True, forbid_unknown_fields=True):
    version: int
    parent: _Atom
    children: tuple[_Atom | _Word, ...] | None = None
    word: _Atom | None = None
    start: bool = False  # the parent is the grammar's start symbol
    weight: _Amount = 0.0  # what the rule keeps if no line counts its parent
    count: Annotated[int, msgspec.Meta(ge=0)] | _Amount

    def check(self) -> None:
        """ValueError unless the fields go together."""
        if not 1 <= self.version <= VERSION:
            raise ValueError(f"there is no version {self.version}")
        has_children = self.children or (self.version > 1 and self.children == () and not self.word)
        if bool(has_children) == bool(self.word):
            raise ValueError("it needs either `children` or `word`")
        if self.version == 1 and (
            type(self.count) is not int
            or self.start
            or self.weight
            or _Word in map(type, self.children or ())
        ):
            raise ValueError("version 1 has only labels as children, and whole counts")


def count_lines(counts: Counts) -> Iterator[str]:
    """The counts of trees, a line for each rule, in a fixed order. Every release reads them."""
    for (parent, children), times in sorted(counts.rules.items()):
        yield _line(version=1, parent=parent, children=tuple(map(str, children)), count=times)
    for (tag, word), times in sorted(counts.lexicon.items()):
        yield _line(version=1, parent=tag, word=word, count=times)


def expected_lines(counts: Productions, weights: Productions, start: str | None) -> Iterator[str]:
    """Expected counts, in the order of `weights`. A symbol without any brings its weights along."""
    counted = {parent for parent, _ in counts}
    for rule, weight in weights.items():
        parent, children = rule
        if rule in counts or (weight and parent not in counted):
            is_entry = len(children) == 1 and isinstance(children[0], Word)
            yield _line(
                version=VERSION,
                parent=escape(parent),
                children=None if is_entry else tuple(map(_stored, children)),
                word=escape(children[0][0]) if is_entry else None,
                start=parent == start,
                weight=0.0 if rule in counts else weight,
                count=counts.get(rule, 0),
            )


def _stored(child: Child) -> str | _Word:
    return escape(child) if isinstance(child, str) else _Word(escape(child[0]))


def _line(**fields: Any) -> str:
    return msgspec.json.encode(_Record(**fields)).decode()


def read_counts(source: Source) -> Counts:
    """A file's counts, with repeated rules summed."""
    return _read(source)[0]


def counted_grammar(source: Source) -> Grammar:
    """The relative frequencies of a file's counts. It has a start symbol if they name one."""
    counts, kept, start = _read(source)
    counted = {parent for table in counts for (parent, _), times in table.items() if times}
    for table, weights in zip(counts, kept):
        table.update({rule: w for rule, w in weights.items() if rule[0] not in counted})  # type: ignore
    if not counted and any(kept):
        raise InputError("no sentence had a tree, so there is no grammar to write", source.name)
    is_plain = all(body and Word not in map(type, body) for _, body in counts.rules)
    if (is_plain and start is None) or not counted:
        return normalise(counts)
    seen = Grammar(dict(counts.rules), dict(counts.lexicon)).productions()
    shares = normalised({rule: times for rule, times in seen.items() if times})
    return Grammar.of_productions(shares, start or next(iter(shares))[0])


def _read(source: Source) -> tuple[Counts, Counts, str | None]:
    """The summed counts, the weights that rules may keep, and the start symbol."""
    counts, kept, start = Counts({}, {}), Counts({}, {}), None
    decoder = msgspec.json.Decoder(_Record)
    for number, line in enumerate(source.lines(), 1):
        if not line.strip():
            continue
        try:
            record = decoder.decode(line)
            record.check()
        except (msgspec.DecodeError, RecursionError, ValueError) as error:
            raise InputError(_diagnosis(line, error), source.place(number)) from error
        parent = composed(record.parent)
        key: Any = parent, record.word or tuple(map(_child, record.children or ()))
        table: Any = counts[bool(record.word)]
        table[key] = table.get(key, 0) + record.count
        if record.weight:
            table = kept[bool(record.word)]
            table[key] = record.weight
        if record.start and (start := start or parent) != parent:
            cause = f"these counts start from {parent}, and earlier ones from {start}"
            raise InputError(f"{cause}; merge only those of one grammar", source.place(number))
    return counts, kept, start


def _child(stored: str | _Word) -> Child:
    return composed(stored) if isinstance(stored, str) else Word(stored.word)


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
