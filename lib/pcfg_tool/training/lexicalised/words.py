"""Count the tags of words, and of the classes that stand in for unknown ones."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from unicodedata import normalize

from pcfg_tool.parsers.lexicalised.lexicon import Lexicon, classes, first_word
from pcfg_tool.parsers.lexicalised.model import Words

RARE = 10  # an unknown word is like those that were seen at most this often


def spelled(sentences: Sequence[Sequence[str]]) -> list[list[str]]:
    """The sentences, where a first word that is commoner in lower case has lost its capital."""
    forms = [[normalize("NFC", word) for word in words] for words in sentences]
    firsts = list(map(first_word, forms))
    inside = Counter(word for words, first in zip(forms, firsts) for word in words[first + 1 :])
    for words, first in zip(forms, firsts):
        words[first] = max(words[first], words[first].lower(), key=inside.__getitem__)
    return forms


def count_words(sentences: Sequence[Sequence[str]], tags: Sequence[Sequence[int]]) -> Words:
    """The lexicon of some spelled sentences."""
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    uses: dict[tuple[str, bool, int], None] = {}  # each has one vote, however frequent it is
    for words, own_tags in zip(sentences, tags):
        first = first_word(words)
        for place, (word, tag) in enumerate(zip(words, own_tags)):
            counts[word][tag] += 1
            uses[word, place == first and not word.islower(), tag] = None
    by_class: dict[str, Counter[int]] = defaultdict(Counter)
    for word, is_first, tag in uses:
        if counts[word].total() <= RARE:
            for name in classes(word, is_first, counts):
                by_class[name][tag] += 1
    found = Words(_plain(counts), _plain(by_class), {tag: 1.0 for _, _, tag in uses})
    found.totals = _totals(found)
    return found


def _plain(rows: Mapping[str, Counter[int]]) -> dict[str, dict[int, int]]:
    return {name: dict(row) for name, row in rows.items()}


def _totals(words: Words) -> dict[int, float]:
    """The sum over words of frequency times P(tag | word), where one seen once counts twice."""
    lexicon, totals = Lexicon(words), dict.fromkeys(sorted(words.totals), 0.0)
    for word in words.counts:
        times = max(lexicon.frequency(word), 2)
        for tag, share in lexicon.shares(word, False).items():
            totals[tag] += times * share
    return totals
