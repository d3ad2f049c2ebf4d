"""How a tag's substates share its words, smoothed through classes of like spelling."""

import numpy as np

from pcfg_tool.neural.arrays import Array
from pcfg_tool.training.latent.treebank import TagWords

CLASS_PULL = 5.0  # a wider class counts as this many words of a narrower one
WORD_PULL = 0.6  # and a word's class as this many of its tokens
FLOOR = 0.04  # every substate keeps this share of the mean weight of a word


def entry_weights(words: TagWords, counts: Array) -> Array:
    """P(substate | entry) / P(substate) for each word, then each class, from the words' counts."""
    prior = (counts.sum(axis=0) + 1e-3) / (counts.sum() + 1e-3 * counts.shape[1])
    # Each word has one vote in its classes, however frequent: an unseen word is like the rare ones.
    votes = counts / words.counts[:, None]
    shares = np.empty((len(words.entries), counts.shape[1]), np.float32)
    wider = np.tile(prior, (len(counts), 1))
    for level in words.classes:
        sums = np.add.reduceat(votes[level.members], level.firsts)
        own = (sums + CLASS_PULL * wider[level.members[level.firsts]]) / (level.sizes + CLASS_PULL)
        shares[level.entries] = own
        wider[level.members] = np.repeat(own, level.sizes[:, 0].astype(int), axis=0)
    shares[: len(counts)] = (counts + WORD_PULL * wider) / (words.counts[:, None] + WORD_PULL)
    weights: Array = (1 - FLOOR) * shares / prior + FLOOR
    return weights
