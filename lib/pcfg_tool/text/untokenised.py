"""Notice sentences whose tokens are not those that a parser expects."""

import re
from collections.abc import Callable, Sequence
from itertools import islice

_MOST_WORDS = 2000
_LOOSE = frozenset([".", ",", "?", "!", "n't", "n’t", "'s", "’s"])
_GLUED = r"""(?ix) [^\W\d_]{2}[;:?!]+["”]?$ | \w,["”]?$ | ^["“]\w | \w\.?["”]$ | [a-z]n['’]t$
    | [a-z]['’](?:s|m|d|ll|re|ve)$"""


def has_loose_mark(words: Sequence[str]) -> bool:
    """Whether a mark or a clitic stands apart, as only a tokeniser leaves it."""
    return not _LOOSE.isdisjoint(islice(words, _MOST_WORDS))


def glued_word(words: Sequence[str], knows: Callable[[str], bool]) -> str | None:
    """The first unknown word that has a mark or a clitic attached."""
    for at, word in enumerate(islice(words, _MOST_WORDS), 1):
        if word.isalnum():
            continue
        is_glued = re.search(_GLUED, word[-20:]) or (at == len(words) and _has_stop(word))
        if is_glued and not knows(word):
            return word
    return None


def _has_stop(word: str) -> bool:
    from pcfg_tool.text.abbreviations import is_abbreviation

    is_word = len(word) > 2 and word[-1] == "." and word[-3:-1].isalnum()
    return is_word and not is_abbreviation(word[:-1], "1")
