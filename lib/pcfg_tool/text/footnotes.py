"""The marks of notes that follow a sentence's stop: `fever.12`, `fever.¹²`, `fever.[note 3]`."""

import re
from collections.abc import Sequence

from pcfg_tool.text.words import Span

_is_number = re.compile(
    r"(?:[1-9]\d{0,2}|[⁰¹²³⁴-⁹]+)(?:[,-](?:\d{1,3}|[⁰¹²³⁴-⁹]+))*|[†‡⁾]"
).fullmatch
_JOINTS = frozenset("-–,⁻⁽˒")
_EDITORIAL = frozenset(["citation", "clarification", "nb", "note", "verification"])
_LONGEST = 12  # tokens


def may_end_note(word: str) -> bool:
    """Whether a token can be the last of a note's mark."""
    return word in ("]", ")") or bool(_is_number(word))


def opens_note(first: str) -> bool:
    """Whether a square bracket with this word first is a note's mark, even after a space."""
    return first.isdigit() or first in _EDITORIAL


def note_start(words: Sequence[str], spans: Sequence[Span], last: int) -> int | None:
    """Where the mark of a note begins, if one ends with the token `last`."""

    def is_attached(at: int) -> bool:
        return at > 0 and spans[at - 1][1] == spans[at][0]

    if words[last] == "]":
        for at in range(last - 1, max(last - _LONGEST, 0), -1):
            if words[at] == "[":
                is_label = words[at + 1].islower() or at + 2 == last
                return at if opens_note(words[at + 1]) or (is_attached(at) and is_label) else None
        return None
    at = last - (words[last] == ")")
    if not (is_attached(at) and _is_number(words[at])):
        return None
    while at > last - _LONGEST and words[at - 1] in _JOINTS and is_attached(at - 1):
        at -= 2 if is_attached(at - 2) and _is_number(words[at - 2]) else 1
    if words[last] == ")":
        return at - 1 if words[at - 1] == "(" and is_attached(at - 1) else None
    return at
