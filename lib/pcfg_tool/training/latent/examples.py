"""What the network learns from: each word's features and tag, and each span's labels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcfg_tool.grammar.latent import spelling
from pcfg_tool.grammar.latent.model import NONE
from pcfg_tool.training.latent.plan import Plan
from pcfg_tool.training.latent.spool import Spool
from pcfg_tool.training.latent.treebank import Array, Treebank

FORGETTING = 1.5  # a word seen n times is shown as unknown with a chance of this / (this + n)
LEAST_WORDS = 4  # an affix or shape needs this many words to have it


class Batch(NamedTuple):
    """Some sentences, the longest first, each with a row before its words and a row after."""

    starts: Array  # each sentence's first row, and the end of the last
    features: Array
    tags: Array  # NONE beside a sentence
    spans: Array  # of the trees: the rows before their first word and of their last
    lower: Array  # for each span of several words, the phrase that joins two children there
    upper: Array  # for each span, the phrase over a single child
    is_foreign: Array  # for each row, whether it is from the other treebank
    vectors: Array | None  # an encoder's


class Examples:
    """A treebank's sentences, ready to be drawn in batches."""

    def __init__(self, bank: Treebank, plan: Plan, vectors: Spool | None = None) -> None:
        self.no_phrase = bank.first_tag
        self.tag_count = len(bank.labels) - bank.first_tag
        self.token_count = len(bank.tokens)
        self.vector_width = vectors.width if vectors else 0
        self._bank, self._foreign, self._vectors = bank, plan.foreign, vectors
        self._token_starts = np.append(0, np.cumsum(bank.lengths))
        self.features, self._word_features, self._seen = _features(bank, plan.least_named)
        self._spans = _labelled_spans(bank)
        self._span_starts = np.searchsorted(self._spans[:, 0], self._token_starts)

    def batches(self, tokens: int, random: np.random.Generator) -> Iterator[Batch]:
        """All the sentences in a random order, about so many tokens at a time."""
        lengths = self._bank.lengths
        order = random.permutation(len(lengths))
        cuts = np.flatnonzero(np.diff((np.cumsum(lengths[order]) - 1) // tokens)) + 1
        for chosen in np.split(order, cuts):
            yield self._batch(chosen[np.argsort(-lengths[chosen], kind="stable")], random)

    def _batch(self, sentences: Array, random: np.random.Generator) -> Batch:
        bank, firsts = self._bank, self._token_starts[sentences]
        lengths = bank.lengths[sentences]
        starts = np.append(0, np.cumsum(lengths + 2))
        tokens, rows = _ranges(firsts, lengths), _ranges(starts[:-1] + 1, lengths)
        words, tags = np.full((2, starts[-1]), NONE, np.int32)  # the last word is the edge
        words[rows], tags[rows] = bank.tokens[tokens], bank.token_tags[tokens]
        features = self._word_features[words]
        chances = FORGETTING / (FORGETTING + self._seen[words])
        features[random.random(len(words)) < chances, : spelling.NAMING_FEATURES] = NONE
        counts = self._span_starts[sentences + 1] - self._span_starts[sentences]
        own = self._spans[_ranges(self._span_starts[sentences], counts)]
        own[:, :2] += np.repeat(starts[:-1] - firsts, counts)[:, None]
        spans, (lower, upper) = own[:, :2].astype(np.int32), own[:, 2:].T.astype(np.int32, "C")
        is_foreign = np.repeat(sentences < self._foreign, lengths + 2)
        vectors = self._vectors.read(firsts, lengths) if self._vectors else None
        return Batch(
            starts.astype(np.int32), features, tags, spans, lower, upper, is_foreign, vectors
        )


def _ranges(firsts: Array, lengths: Array) -> Array:
    """Runs of consecutive numbers, one after another."""
    numbers: Array = np.repeat(firsts - np.cumsum(lengths) + lengths, lengths)
    return numbers + np.arange(len(numbers))


def _labelled_spans(bank: Treebank) -> Array:
    """Each span of a tree in order of start: its first token, its end, and its two labels."""
    symbols, lefts, rights = bank.nodes[:, :3].T
    is_unary = (lefts == NONE) & (rights != NONE)
    ends = np.cumsum(rights == NONE)
    leftmost = np.where(lefts != NONE, lefts, np.where(is_unary, rights, np.arange(len(ends))))
    while not np.array_equal(leftmost, lower := leftmost[leftmost]):
        leftmost = lower
    table = np.full((len(ends), 4), bank.first_tag, np.int64)
    table[:, 0], table[:, 1] = ends[leftmost] - 1, ends
    table[lefts != NONE, 2] = symbols[lefts != NONE]
    table[rights[is_unary], 3] = symbols[is_unary]
    spans: Array = table[~is_unary]
    return spans[np.argsort(spans[:, 0], kind="stable")]


def _features(bank: Treebank, least_named: int) -> tuple[list[str], Array, Array]:
    """The features worth learning; and for each word, its features and its frequency."""
    numbers: dict[str, int] = {}
    table = np.array(
        [
            [numbers.setdefault(name, len(numbers)) for name in spelling.features(word)]
            for word in [*bank.vocabulary, spelling.EDGE]
        ]
    )
    counts = np.append(np.bincount(bank.tokens), len(bank.lengths) * 1000)
    least = LEAST_WORDS + 2 * (least_named - 1)
    kept = np.bincount(table.ravel()) >= least
    seen = np.bincount(table[:, 0], counts)[table[:, 0]]
    kept[table[seen >= least_named, 0]] = True
    kept[table[(counts >= least) & (counts < seen / 2), 1]] = True  # a word's rarer casings
    renumbered = np.where(kept, np.cumsum(kept) - 1, NONE).astype(np.int32)
    return [name for name, keep in zip(numbers, kept.tolist()) if keep], renumbered[table], seen
