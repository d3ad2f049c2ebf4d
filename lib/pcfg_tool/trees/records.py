"""What a line says beside its tree, as a count or the columns or JSON of `parse` do."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from pcfg_tool.errors import InputError

_COLUMNS = r"[0-9]+\t[0-9]+\t\S+\t(?=\([^\t]*\t*$)"
_COUNT = r"[ \t]*([0-9]+)[ \t]*(?:[x×*][ \t]*)?(?=[(\[])"
_COUNTED_BLANK = r" +[0-9]+ "  # what `uniq -c` makes of blank lines
LARGEST_COUNT = 10**12
MOST_COPIES = 10**6
_NOTHING: Mapping[Any, Any] = {}
Confidences = Mapping[tuple[str, int, int], float]  # by a phrase's label and its span of tokens


class TypedToken(NamedTuple):
    """A token as it was typed. `start` and `end` count the characters of its file, as a slice."""

    text: str
    start: int
    end: int
    lemma: str | None


class Origin(NamedTuple):
    """Where a tree came from. All but `file` and `line` are known only from a line of `parse`."""

    file: str
    line: int
    text: str | None = None  # the sentence as typed
    start: int | None = None  # of the text in its file
    tokens: Sequence[TypedToken] = ()  # one for each word of the tree that is no empty element
    confidences: Confidences = _NOTHING
    log_weight: float | None = None

    def between(self, start: int, end: int) -> str:
        """The part of the typed sentence between two offsets in its file."""
        offset = self.start or 0
        return (self.text or "")[max(start - offset, 0) : max(end - offset, 0)]


class Record(NamedTuple):
    """A line's tree, and what else the line says."""

    brackets: str
    columns: str = ""  # what a filter keeps before the tree: columns with their tabs, or a count
    confidences: Confidences = _NOTHING
    fields: Mapping[str, Any] = _NOTHING  # of a JSON line
    times: int = 1  # the count before the tree

    def copies(self) -> int:
        """The count, for a reader that has to hand the tree on that often."""
        if self.times > MOST_COPIES:
            cause = f"a tree can be repeated at most {MOST_COPIES:,} times"
            raise InputError(f"{cause}; only the filters, `count` and `induce` take larger counts")
        return self.times

    def origin(self, file: str, line: int) -> Origin:
        """The tree's origin, given where this record was read. A damaged field counts as absent."""
        fields = self.fields
        if not fields:
            return Origin(file, line, log_weight=_weight_in(self.columns))
        text, start = _text(fields.get("text")), _number(fields.get("start"))
        weight = fields.get("log_weight")
        return Origin(
            _text(fields.get("file")) or file,
            _number(fields.get("line")) or line,
            text,
            start,
            () if text is None or start is None else _tokens(fields.get("tokens")),
            self.confidences,
            _float(str(weight)) if isinstance(weight, (int, float)) else None,
        )


NO_RECORD = Record("")


def record(line: str) -> Record | None:
    """What the line holds, if it is a line of `parse --tsv` or `parse --json`."""
    if line.startswith('{"'):
        return _of_json(line)
    if line[:1].isdigit() and (columns := re.match(_COLUMNS, line)):
        return Record(line[columns.end() :], columns[0])
    return None


def counted(line: str) -> Record | None:
    """The tree of a line such as `500 (S ...)`, with its count."""
    if found := re.match(_COUNT, line):
        if len(found[1]) < 20 and (times := int(found[1])) <= LARGEST_COUNT:
            return Record(line[found.end() :], f"{times} ", times=times)
    elif re.fullmatch(_COUNTED_BLANK, line):
        return NO_RECORD
    return None


def _of_json(line: str) -> Record | None:
    try:
        fields = _decoded(line)
        brackets = "" if fields["tree"] is None else str.strip(fields["tree"])
        brackets.encode()  # JSON can spell half a character
    except (ValueError, KeyError, TypeError, RecursionError):
        return None
    return Record(brackets, "", _Confidences(fields.get("phrases", ())), fields)


def _decoded(line: str) -> Any:
    import msgspec

    try:
        return msgspec.json.decode(line)
    except msgspec.DecodeError:  # Python's own reader is slower, but takes -Infinity and the like
        import json

        return json.loads(line)


class _Confidences(Confidences):
    """The confidences of a JSON line's phrases, which are gathered only if someone asks."""

    def __init__(self, phrases: Any) -> None:
        self._phrases = phrases

    @cached_property
    def _known(self) -> Confidences:
        try:
            return {
                (phrase["label"], *phrase["tokens"]): float(phrase["confidence"])
                for phrase in self._phrases
                if phrase["confidence"] is not None
            }
        except (ValueError, KeyError, TypeError, OverflowError):
            return {}

    def __getitem__(self, span: tuple[str, int, int]) -> float:
        return self._known[span]

    def __iter__(self) -> Iterator[tuple[str, int, int]]:
        return iter(self._known)

    def __len__(self) -> int:
        return len(self._known)


def _weight_in(columns: str) -> float | None:
    return _float(columns.split("\t")[2].replace(",", ".")) if "\t" in columns else None


def _float(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _text(value: object) -> str | None:
    return value if isinstance(value, str) else None


def _number(value: object) -> int | None:
    return value if type(value) is int and value >= 0 else None


def _tokens(items: object) -> Sequence[TypedToken]:
    tokens = []
    for item in items if isinstance(items, list) else ():
        fields = item if isinstance(item, dict) else {}
        text, start, end = fields.get("text"), fields.get("start"), fields.get("end")
        if not (type(text) is str and type(start) is int and type(end) is int):
            return ()
        tokens.append(TypedToken(text, start, end, _text(fields.get("lemma"))))
    return tokens
