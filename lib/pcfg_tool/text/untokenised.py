"""Notice sentences whose tokens are not those that a parser expects."""

import re
from collections.abc import Callable, Sequence

_LONGEST = 2000
_LOOSE = frozenset([".", ",", "?", "!", "n't", "n’t", "'s", "’s"])
_GLUED = r"""(?ix) [^\W\d_]{2}[;:?!]+["”]?$ | \w,["”]?$ | ^["“]\w | \w\.?["”]$ | [a-z]n['’]t$
    | [a-z]['’](?:s|m|d|ll|re|ve)$"""


def untokenised(words: Sequence[str], knows: Callable[[str], bool]) -> str | None:
    """A word with a mark or a clitic attached, in a sentence that has none set apart."""
    if len(words) > _LONGEST or not _LOOSE.isdisjoint(words):
        return None
    for at, word in enumerate(words, 1):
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
