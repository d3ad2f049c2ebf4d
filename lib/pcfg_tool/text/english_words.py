"""The bundled list of English words in lower case, which is read when it is first needed."""

from bisect import bisect_left
from functools import cache

from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source


def is_english(word: str) -> bool:
    """Whether the list has a word."""
    words = _sorted_words()
    at = bisect_left(words, word)
    return words[at : at + 1] == [word]


@cache
def _sorted_words() -> list[str]:
    return Source(bundled("english.words.gz")).text().split()
