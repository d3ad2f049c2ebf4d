"""Notice text that an English parser, or a tokeniser that cuts at spaces, cannot make sense of."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from functools import cache

from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source

# Frequent in English, and no frequent word of another language.
_SMALL_WORDS = """
    the and that with this from are you it he she they were have not his be which would been what
    there their who n't n’t
"""
_ENGLISH = frozenset(case(word) for word in _SMALL_WORDS.split() for case in (str, str.title))
# The small words of German, French, Spanish, Italian, Portuguese and Dutch, but those in names
_OTHER_SMALL_WORDS = """
    der die das dem des ein eine und ist sind ich wir sie er es nicht mit auf im zu
    le les un une et est sont je nous il elle pas sur dans au que qui
    el los las una y en por para con se muy è sono che non gli o os um uma é não het een niet ik
"""
_OTHER = frozenset(_OTHER_SMALL_WORDS.split())
_PAST_LATIN = "\u036f"
# Thai, Lao, Tibetan, Myanmar, Khmer, kana and Han
_UNSPACED = "[\u0e00-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]"


def has_english_word(words: Sequence[str]) -> bool:
    """Whether one of the small words is there that give English away."""
    return not _ENGLISH.isdisjoint(words)


def is_foreign(words: Sequence[str], fewest: int) -> bool:
    """Whether most letters are not Latin, or most words, of `fewest` at least, are not English."""
    if not (text := "".join(words)).isascii():
        letters = [letter for letter in text if letter.isalpha()]
        strange = sum(letter > _PAST_LATIN for letter in letters)
        if strange >= fewest and 2 * strange > len(letters):
            return True
    plain = [word for word in words if len(word) > 1 and word.isalpha()]
    # Any language has names, so capitalised words count only beside unknown small ones.
    if len(plain) < fewest or 4 * len(small := list(filter(str.islower, plain))) < len(plain):
        return False
    if len(_OTHER.intersection(map(str.lower, words))) > max(1, len(plain) / 4):
        return True
    unknown = {word for word in plain if not is_listed(word.lower())}
    return all(2 * sum(map(unknown.__contains__, own)) > len(own) for own in (plain, small))


def lacks_spaces(words: Sequence[str]) -> bool:
    """Whether these look like whole clauses of a script that puts no spaces between its words."""
    if all(map(str.isascii, words)):
        return False
    runs = [len(run) for run in re.findall(f"{_UNSPACED}+", " ".join(words))]
    is_most = 2 * sum(runs) > sum(map(len, words))
    return is_most and sum(runs) >= 5 * len(runs)


def is_listed(word: str) -> bool:
    """Whether the English word list has a word. Few are looked up, so a set would not pay."""
    text = _english_words()

    def word_around(at: int) -> str:
        return text[text.rfind("\n", 0, at) + 1 : text.find("\n", at)]

    return word_around(bisect_left(range(len(text) - 1), word, key=word_around)) == word


@cache
def _english_words() -> str:
    """A word on each line, in order."""
    return Source(bundled("english.words.gz")).text()
