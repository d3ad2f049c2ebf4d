"""The text between two spaces as tokens, without the characters that nobody sees."""

import re
from itertools import pairwise
from typing import NamedTuple

from pcfg_tool.text import penn
from pcfg_tool.text.function_words import OPENERS, is_opener
from pcfg_tool.text.known_tokens import KnownTokens
from pcfg_tool.text.words import Span, token_spans

# A terminal's colours, soft hyphens, spaces of no width, and marks of direction and byte order.
_INVISIBLE = re.compile(
    r"\x1b\[[\d;]{0,20}[mK]|[\x1a\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬆ": "st"})
# Accents and other marks that are typed for an apostrophe.
_stand_in_apostrophes = re.compile(
    r"(?<=[^\W\d_])(?:´|[‘′](?=(?i:[tsmd]|ll|re|ve)\b)|`(?=[^\W\d_]))"
).sub


class Piece(NamedTuple):
    """Tokens with no space between them. No sentence ends among them."""

    words: tuple[str, ...]
    spans: tuple[Span, ...]


def pieces(text: str, is_penn: bool = False, known: KnownTokens | None = None) -> tuple[Piece, ...]:
    """Text that holds no space: one piece, or several where a stop lacks its space."""
    places = None
    if hidden := {at for found in _INVISIBLE.finditer(text) for at in range(*found.span())}:
        places = [at for at in range(len(text)) if at not in hidden]
        text = "".join([text[at] for at in places])
    if text.count("`") == 1 or not (text.isascii() or "`" in text):  # two are around code
        text = _stand_in_apostrophes("'", text)
    spans = token_spans(text)
    if is_penn:
        spans = penn.joined(text, spans)
    words = [text[start:end] for start, end in spans]
    if not text.isascii():
        words = [word.translate(_LIGATURES) for word in words]
    if places is not None:
        spans = [(places[start], places[end - 1] + 1) for start, end in spans]
    if known is not None:
        words, spans = known.joined(words, spans)
    padded = [" ", *words]
    cuts = [at for at in range(1, len(words)) if _may_begin(*padded[at - 1 : at + 2])]
    parts = pairwise([0, *cuts, len(words)] if words else [])
    return tuple(Piece(tuple(words[start:end]), tuple(spans[start:end])) for start, end in parts)


def _may_begin(before: str, mark: str, word: str) -> bool:
    """Whether a sentence may begin at `word`, as in `cats.Cats` and `cats .Cats`."""
    if mark in ("。", "？", "！"):
        return word[0].isalnum()
    if mark in (".", "?", "!"):
        is_word = before[-1].isalnum() or (before == " " and word in OPENERS)
        return word[0].isalpha() and (is_word or word[0].isupper())
    return mark in ('"', "”", ")") and before in (".", "?", "!") and is_opener(word)
