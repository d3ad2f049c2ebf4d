"""Fit the weights, so that the trees with the fewest errors are likely among their lists.

The loss is softmax-margin: in the sum over a list, each tree has a head start for its errors.
AdaGrad takes one list at a time, and the weights after each pass are averaged.
"""

from collections.abc import Sequence
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcfg_tool.training.options import Tick
from pcfg_tool.training.reranker.examples import Example

PASSES = 6
LEAST_LISTS = 3  # a feature must tell trees apart in this many
RATE = 0.05
CAUTION = 1.0  # AdaGrad's first sum of squares, which keeps a rare feature's steps small
MARGIN = 1.0  # for each error
FIRST_TRUST = 0.8

Floats = NDArray[np.float64]


class Weights(NamedTuple):
    """As in a reranker's file."""

    trust: float
    hashes: NDArray[np.uint32]
    weights: NDArray[np.float32]


def learn(examples: Sequence[Example], seed: int, tick: Tick) -> Weights:
    """The weights. It ticks once for each pass."""
    hashes = _frequent(examples)
    lists = [Numbered.of(example, hashes) for example in examples if np.ptp(example.errors)]
    weights, squares = np.zeros(len(hashes) + 1), np.full(len(hashes) + 1, CAUTION)
    weights[-1], total, random = FIRST_TRUST, np.zeros_like(weights), Random(seed)
    for _ in range(PASSES):
        random.shuffle(lists)
        for numbered in lists:
            own = numbered.features
            slope = numbered.slope(weights[own])
            squares[own] += slope * slope
            weights[own] -= RATE * slope / np.sqrt(squares[own])
        total += weights
        tick()
    total /= PASSES
    return Weights(float(total[-1]), hashes, total[:-1].astype(np.float32))


def _frequent(examples: Sequence[Example]) -> NDArray[np.uint32]:
    seen = [np.zeros(0, np.uint32), *(np.unique(example.features) for example in examples)]
    hashes, lists = np.unique(np.concatenate(seen), return_counts=True)
    return hashes[lists >= LEAST_LISTS]


class Numbered(NamedTuple):
    """An example whose entries point into a list of its own features. The last is the base's."""

    features: NDArray[np.int32]  # places among all weights
    example: Example

    @classmethod
    def of(cls, example: Example, hashes: NDArray[np.uint32]) -> "Numbered":
        own, entries = np.unique(example.features, return_inverse=True)
        places = np.searchsorted(hashes, own)
        is_kept = places < np.searchsorted(hashes, own, "right")
        kept = is_kept[entries]
        entries = (is_kept.cumsum(dtype=np.int32) - 1)[entries[kept]]
        features = np.append(places[is_kept], len(hashes)).astype(np.int32)
        return cls(features, example._replace(features=entries, owners=example.owners[kept]))

    def slope(self, weights: Floats) -> Floats:
        """The gradient of the loss."""
        errors, shortfalls, uses, entries, owners = self.example
        parts = np.bincount(owners, weights[entries], uses.shape[1])
        # einsum sums in one order, where a matrix product would leave that to BLAS and its threads.
        scores = np.einsum("tp,p->t", uses, parts) + weights[-1] * shortfalls
        best = np.where(errors == errors.min(), scores, -np.inf)
        surplus = _softmax(scores + MARGIN * errors) - _softmax(best)
        slope: Floats = np.zeros_like(weights)
        slope[:] = np.bincount(entries, np.einsum("tp,t->p", uses, surplus)[owners], len(weights))
        slope[-1] = (surplus * shortfalls).sum()
        return slope


def _softmax(scores: Floats) -> Floats:
    shares: Floats = np.exp(scores - scores.max())
    shares /= shares.sum()
    return shares
