"""What the network learns from: each word's features and tag, and each span's labels."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pcfg_tool.grammar.latent import spelling
from pcfg_tool.grammar.latent.model import NONE
from pcfg_tool.training.latent.treebank import Array, Treebank

FORGETTING = 1.5  # a word seen n times is shown as unknown with a chance of this / (this + n)
LEAST_WORDS = 4  # an affix or shape needs this many words to have it
ALL_SPANS_UP_TO = 4.0  # of the wider spans that are no phrase, ever fewer are shown


class Batch(NamedTuple):
    """Some sentences, the longest first, each with a row before its words and a row after."""

    starts: Array  # each sentence's first row, and the end of the last
    features: Array
    tags: Array  # NONE beside a sentence
    spans: Array  # the rows before their first word and of their last; the trees' own come first
    lower: Array  # for each span, the phrase that joins two children there
    weights: Array  # how many spans each stands for
    upper: Array  # for each of the trees' own spans, the phrase over a single child


class Examples:
    """A treebank's sentences, ready to be drawn in batches."""

    def __init__(self, bank: Treebank) -> None:
        self.no_phrase = bank.first_tag
        self.tag_count = len(bank.labels) - bank.first_tag
        self.token_count = len(bank.tokens)
        self._bank = bank
        self._token_starts = np.append(0, np.cumsum(bank.lengths))
        self.features, self._word_features, self._seen = _features(bank)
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
        others, weights = _other_spans(rows, np.repeat(starts[1:] - 2, lengths), own, random)
        return Batch(
            starts.astype(np.int32),
            features,
            tags,
            np.vstack([own[:, :2], others]).astype(np.int32),
            np.append(own[:, 2], np.full(len(others), self.no_phrase)).astype(np.int32),
            np.append(np.ones(len(own)), weights).astype(np.float32),
            own[:, 3].astype(np.int32),
        )


def _ranges(firsts: Array, lengths: Array) -> Array:
    """Runs of consecutive numbers, one after another."""
    numbers: Array = np.repeat(firsts - np.cumsum(lengths) + lengths, lengths)
    return numbers + np.arange(len(numbers))


def _other_spans(
    rows: Array, last_rows: Array, own: Array, random: np.random.Generator
) -> tuple[Array, Array]:
    """A sample of the spans of several words that no tree has, and their weights."""
    starts, ends = np.repeat(rows - 1, last_rows - rows), _ranges(rows + 1, last_rows - rows)
    weights = np.maximum((ends - starts) / ALL_SPANS_UP_TO, 1)
    kept = random.random(len(starts)) * weights < 1
    kept &= ~np.isin(starts << 32 | ends, own[:, 0] << 32 | own[:, 1], assume_unique=True)
    return np.column_stack([starts[kept], ends[kept]]), weights[kept]


def _labelled_spans(bank: Treebank) -> Array:
    """Each span of a tree in order of start: its first token, its end, and its two labels."""
    spans: list[list[int]] = []
    of_node: list[list[int]] = []
    tokens, nothing = 0, bank.first_tag
    for symbol, left, right in zip(*bank.nodes[:, :3].T.tolist()):
        if right == NONE:
            spans.append(span := [tokens, tokens + 1, nothing, nothing])
            tokens += 1
        elif left == NONE:
            span = of_node[right]
            span[3] = symbol
        else:
            spans.append(span := [of_node[left][0], tokens, symbol, nothing])
        of_node.append(span)
    table = np.array(spans, np.int64)
    return table[np.argsort(table[:, 0], kind="stable")]


def _features(bank: Treebank) -> tuple[list[str], Array, Array]:
    """The features worth learning; and for each word, its features and its frequency."""
    numbers: dict[str, int] = {}
    table = np.array(
        [
            [numbers.setdefault(name, len(numbers)) for name in spelling.features(word)]
            for word in [*bank.vocabulary, spelling.EDGE]
        ]
    )
    counts = np.append(np.bincount(bank.tokens), len(bank.lengths) * 1000)
    kept = np.bincount(table.ravel()) >= LEAST_WORDS
    kept[table[:, 0]] = True
    seen = np.bincount(table[:, 0], counts)[table[:, 0]]
    kept[table[(counts >= LEAST_WORDS) & (counts < seen / 2), 1]] = True  # a word's rarer casings
    renumbered = np.where(kept, np.cumsum(kept) - 1, NONE).astype(np.int32)
    return [name for name, keep in zip(numbers, kept.tolist()) if keep], renumbered[table], seen
