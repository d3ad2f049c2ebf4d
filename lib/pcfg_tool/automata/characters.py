"""Sets of characters, as numbers with a bit for each code point, and their spelling for `re`."""

import re
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

_CODE_POINTS = sys.maxunicode + 1
_CATEGORIES = (r"\S", r"\D", r"\W", r"\w", r"\d", r"\s")  # each before its subsets
_ESCAPES = {"\n": r"\n", "\t": r"\t", "\r": r"\r", "\f": r"\f", "\v": r"\v"}
_LATIN = 256


class Characters(NamedTuple):
    """A letter that stands for any one of some characters."""

    codes: int


def everything() -> int:
    """All characters."""
    return (1 << _CODE_POINTS) - 1


@cache
def _in_order(count: int) -> str:
    from array import array

    encoding = "utf-32-le" if sys.byteorder == "little" else "utf-32-be"
    return array("I", range(count)).tobytes().decode(encoding, "surrogatepass")


def matched_by(item: str, flags: int = 0) -> int:
    """The characters that an expression for one character matches. Python's `re` is asked."""
    if len(item) == 1 and item != "." and not flags & re.IGNORECASE:
        return 1 << ord(item)
    is_plain = item.isascii() and not (flags & re.IGNORECASE or re.search(r"\\[dswDSWuUN]", item))
    # A plain item treats all characters past the octal escapes alike.
    count = 2 * _LATIN if is_plain else _CODE_POINTS
    codes = 0
    for run in re.finditer(f"(?:{item})+", _in_order(count), flags):
        end = _CODE_POINTS if run.end() == count else run.end()
        codes |= (1 << end) - (1 << run.start())
    return codes


@cache
def category(escape: str) -> int:
    r"""The characters of `\d`, `\s`, `\w` or their capitals."""
    return everything() ^ category(escape.lower()) if escape.isupper() else matched_by(escape)


def disjoint_parts(sets: Sequence[int]) -> tuple[list[int], list[int]]:
    """The largest parts that no set cuts, in order, and for each set a mask of its parts."""
    parts: list[int] = []
    covered = 0
    for codes in sets:
        if codes & covered:
            parts = [cut for part in parts for cut in (part & codes, part & ~codes) if cut]
        if codes & ~covered:
            parts.append(codes & ~covered)
        covered |= codes
    parts.sort(key=lowest)
    places = {part: 1 << at for at, part in enumerate(parts)}
    return parts, [
        places.get(codes) or sum(1 << at for at, part in enumerate(parts) if part & codes)
        for codes in sets
    ]


def lowest(codes: int) -> int:
    """The first code point of a set."""
    return (codes & -codes).bit_length() - 1


def _ranges(codes: int) -> Iterator[range]:
    return (range(*run.span()) for run in re.finditer("1+", bin(codes)[:1:-1]))


def members(codes: int) -> list[str]:
    """A set's characters, in order."""
    return [chr(code) for run in _ranges(codes) for code in run]


def escaped(character: str, special: str = r"\.^$*+?{}[]|()") -> str:
    """A character as it is typed in an expression, and readable on a screen."""
    if character in special:
        return "\\" + character
    if character.isprintable():
        return character
    return _ESCAPES.get(character) or ascii(character)[1:-1]


def spelled(codes: int) -> str:
    r"""A short expression for one character of a set: `a`, `[a-z]`, `\d` or `[^\W_]`."""
    if codes.bit_count() == 1:
        return escaped(chr(lowest(codes)))
    if codes.bit_length() <= _LATIN:
        return f"[{_listed(codes)}]"
    others = everything() ^ codes
    if not others:
        return r"[\s\S]"
    inside, outside = _with_categories(codes), _with_categories(others)
    if inside in _CATEGORIES:
        return inside
    return f"[{inside}]" if len(inside) <= len(outside) else f"[^{outside}]"


def _with_categories(codes: int) -> str:
    text, rest = "", codes
    for escape in _CATEGORIES if codes.bit_length() > _LATIN else ():
        if not category(escape) & ~codes and category(escape) & rest:
            text, rest = text + escape, rest & ~category(escape)
    return text + _listed(rest)


def _listed(codes: int) -> str:
    text = ""
    for run in _ranges(codes):
        joint, shown = ("", list(run)) if len(run) < 4 else ("-", [run[0], run[-1]])
        text += joint.join(escaped(chr(code), r"\[]^-") for code in shown)
    return text
