"""The bits that it costs to spell a word: a model of letters, learned from a lexicon's words.

Each letter, and then the word's end, is predicted from up to three letters before it. Shorter
contexts are mixed in as by Witten and Bell (1991), down to an even choice among all characters.
"""

import math
from collections import Counter
from collections.abc import Iterable

_CONTEXT = 3
_EDGE = " "  # no word holds one
_CHARACTERS = 0x110000


class Speller:
    """Its probabilities sum to 1 over all strings."""

    def __init__(self, words: Iterable[str]) -> None:
        padded = [_EDGE * _CONTEXT + word + _EDGE for word in words]
        runs = Counter(
            word[at : at + _CONTEXT + 1] for word in padded for at in range(len(word) - _CONTEXT)
        )
        self._runs: Counter[str] = Counter()
        for run, times in runs.items():
            for dropped in range(len(run)):
                self._runs[run[dropped:]] += times
        self._seen: Counter[str] = Counter()  # by context
        for run, times in self._runs.items():
            self._seen[run[:-1]] += times
        self._followers = Counter(run[:-1] for run in self._runs)

    def bits(self, word: str) -> float:
        """Minus the binary logarithm of the word's probability."""
        padded = _EDGE * _CONTEXT + word + _EDGE
        runs = (padded[at : at + _CONTEXT + 1] for at in range(len(word) + 1))
        return -math.fsum(math.log2(self._probability(run)) for run in runs)

    def _probability(self, run: str) -> float:
        """The probability of a run's last character, after the others."""
        probability = 1 / _CHARACTERS
        for dropped in reversed(range(len(run))):
            if followers := self._followers[context := run[dropped:-1]]:
                mixed = self._runs[run[dropped:]] + followers * probability
                probability = mixed / (self._seen[context] + followers)
        return probability
