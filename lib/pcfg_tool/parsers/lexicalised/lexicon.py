"""The probability of a word under each tag, for words that were seen and words that were not.

P(tag | word) starts from the tags of rare words that are spelled alike, in ever narrower classes,
and ends with the word's own counts. Bayes' rule turns it into P(word | tag). An unknown word is
as likely as one that was seen once, and there are taken to be as many of the one as of the other.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from unicodedata import normalize

from pcfg_tool.parsers.lexicalised.model import UNSEEN, Words
from pcfg_tool.text.marks import respeller
from pcfg_tool.trees.unknown import signature

CLASS_PULL = 6.0  # a wider class counts as this many words of a narrower one
WORD_PULL = 0.5  # and a word's class as this many of its tokens
LEAST_MARK = 3  # a quote or dash that was seen less often is not the treebank's way to spell it
CACHED = 20_000

Counts = Mapping[str, Mapping[int, int]]


def classes(word: str, is_first: bool, counts: Counts) -> tuple[str, ...]:
    """Ever narrower classes of a word: by its signature, its ending, and its relatives' tags."""
    outline, lower = signature(word, 0 if is_first else 1), word.lower()
    if lower != word and lower in counts:
        related = f"{outline[:6]} as {_commonest(counts[lower])}"
        return "", outline[:6], related, f"{related} {outline}"
    endings = [f"{outline} {lower[-size:]}" for size in (2, 3, 4) if len(word) > size + 1]
    stems = (word[:-size] for size in (1, 2, 3) if len(word) > size + 2)
    if stem := next((stem for stem in stems if stem in counts), None):
        endings[1:] = [f"{outline} {word[len(stem) :]} after {_commonest(counts[stem])}"]
    return "", outline[:6], outline, *endings


def first_word(words: Sequence[str]) -> int:
    """The place of the word that a sentence would give a capital."""
    return next((at for at, word in enumerate(words) if word[0].isalnum()), 0)


def _commonest(tags: Mapping[int, int]) -> int:
    return max(tags, key=tags.__getitem__)


class Lexicon:
    """Looks words up. Threads may share one."""

    def __init__(self, words: Words) -> None:
        self._words = words
        self._numbers = dict(zip(words.counts, range(len(words.counts))))
        self._respell = respeller(self)
        self._guess = lru_cache(CACHED)(self._tags_of_class)

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and self.frequency(word) >= LEAST_MARK

    def frequency(self, word: str) -> int:
        """How often a word was seen."""
        return sum(self._words.counts.get(word, {}).values())

    def number(self, word: str) -> int:
        """A word as events have it."""
        return self._numbers.get(word, UNSEEN)

    def spelled(self, words: Sequence[str]) -> list[str]:
        """A sentence in the treebank's spelling, without the capital that only starts it."""
        forms = [normalize("NFC", word) for word in self._respell(words)]
        first = first_word(forms)
        forms[first] = max(forms[first], forms[first].lower(), key=self.frequency)
        return forms

    def shares(self, word: str, is_first: bool) -> dict[int, float]:
        """P(tag | word) for each tag."""
        guess = self._guess(classes(word, is_first, self._words.counts))
        return _mixed(self._words.counts.get(word, {}), guess, WORD_PULL)

    def probability(self, word: str, tag: int, share: float) -> float:
        """P(word | tag), from P(tag | word)."""
        return min((self.frequency(word) or 1) * share / self._words.totals[tag], 1.0)

    def _tags_of_class(self, names: tuple[str, ...]) -> dict[int, float]:
        if not names:
            return dict.fromkeys(self._words.totals, 1 / len(self._words.totals))
        wider = self._guess(names[:-1])
        return _mixed(self._words.classes.get(names[-1], {}), wider, CLASS_PULL)


def _mixed(counts: Mapping[int, int], wider: dict[int, float], pull: float) -> dict[int, float]:
    total = sum(counts.values()) + pull
    shares = {tag: share * pull / total for tag, share in wider.items()}
    for tag, times in counts.items():
        shares[tag] += times / total
    return shares
