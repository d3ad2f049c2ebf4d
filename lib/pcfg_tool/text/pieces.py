"""The text between two spaces as tokens, without the characters that nobody sees."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from pcfg_tool.text import penn
from pcfg_tool.text.function_words import is_opener
from pcfg_tool.text.words import Span, token_spans

# A terminal's colours, soft hyphens, spaces of no width, and marks of direction and byte order.
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]{0,20}[mK]|[\x1a\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬆ": "st"})
_LONGEST_KEPT = 200


class Piece(NamedTuple):
    """Tokens with no space between them. No sentence ends among them."""

    words: tuple[str, ...]
    spans: tuple[Span, ...]


def pieces(text: str, is_penn: bool = False) -> tuple[Piece, ...]:
    """Text that holds no space: one piece, or several where a stop lacks its space."""
    return (_remembered if len(text) <= _LONGEST_KEPT else _pieces)(text, is_penn)


def _pieces(text: str, is_penn: bool) -> tuple[Piece, ...]:
    places = None
    if hidden := {at for found in _INVISIBLE.finditer(text) for at in range(*found.span())}:
        places = [at for at in range(len(text)) if at not in hidden]
        text = "".join([text[at] for at in places])
    spans = token_spans(text)
    if is_penn:
        spans = penn.joined(text, spans)
    words = [text[start:end] for start, end in spans]
    if not text.isascii():
        words = [word.translate(_LIGATURES) for word in words]
    if places is not None:
        spans = [(places[start], places[end - 1] + 1) for start, end in spans]
    cuts = [at for at in range(2, len(words)) if _may_begin(*words[at - 2 : at + 1])]
    parts = pairwise([0, *cuts, len(words)] if words else [])
    return tuple(Piece(tuple(words[start:end]), tuple(spans[start:end])) for start, end in parts)


_remembered = lru_cache(maxsize=1 << 16)(_pieces)


def _may_begin(before: str, mark: str, word: str) -> bool:
    """Whether a sentence may begin at `word`, as in `cats.Cats`."""
    if mark in ("。", "？", "！"):
        return word[0].isalnum()
    if mark in (".", "?", "!"):
        return word[0].isalpha() and (before[-1].isalnum() or word[0].isupper())
    return mark in ('"', "”", ")") and before in (".", "?", "!") and is_opener(word)
