"""The features of words that are worth learning."""

from collections.abc import Sequence

import numpy as np

from pcfg_tool.neural.arrays import Array
from pcfg_tool.neural.network import NONE
from pcfg_tool.neural.words import EDGE, NAMING_FEATURES, features, numbered
from pcfg_tool.training.neural.corpus import Corpus
from pcfg_tool.training.shards import Numbers

FORGETTING = 1.5  # a word seen n times is shown as unknown with a chance of this / (this + n)
LEAST_WORDS = 4  # an affix or shape needs this many words to have it


class Vocabulary:
    """The names of the features, and each word's. The edge comes last, where -1 finds it."""

    def __init__(self, corpus: Corpus, least_named: int = 1, known: Sequence[str] = ()) -> None:
        """A word with `least_named` uses is known by name. `known` features stay first."""
        numbers = Numbers(numbered(known))
        table = np.array([[numbers[name] for name in features(w)] for w in [*corpus.words, EDGE]])
        counts = np.append(corpus.word_counts, corpus.tree_count * 1000)
        least = LEAST_WORDS + 2 * (least_named - 1)
        kept = np.bincount(table.ravel(), minlength=len(numbers)) >= least
        seen = np.bincount(table[:, 0], counts)[table[:, 0]]
        kept[table[seen >= least_named, 0]] = kept[: len(known)] = True
        kept[table[(counts >= least) & (counts < seen / 2), 1]] = True  # a word's rarer casings
        self.features = [name for name, keep in zip(numbers, kept.tolist()) if keep]
        self._table = np.where(kept, np.cumsum(kept) - 1, NONE).astype(np.int32)[table]
        self._forgetting = FORGETTING / (FORGETTING + seen) * (table[:, 0] >= len(known))
        # The treebank's spellings of punctuation, and its words with an apostrophe; no strays.
        least = max(min(corpus.token_count // 2_000, 3), corpus.token_count // 100_000)
        self.marks = [
            word
            for word, count in zip(corpus.words, corpus.word_counts.tolist())
            if count >= least and (not word[:1].isalnum() or "'" in word or "’" in word)
        ]

    def rows(self, words: Array, random: np.random.Generator) -> Array:
        """The features of some words, of which rare ones are now and then shown as unknown."""
        rows: Array = self._table[words]
        rows[random.random(len(words)) < self._forgetting[words], :NAMING_FEATURES] = NONE
        return rows
