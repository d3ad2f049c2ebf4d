"""Expectation maximisation of one grammar over the fixed training trees."""

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pcfg_tool import simd
from pcfg_tool.grammar.latent.substates import MOST_SUBSTATES
from pcfg_tool.neural.arrays import LANES, Array, zeros
from pcfg_tool.training.latent import maximise_kernel
from pcfg_tool.training.latent.counts import Counts, lines_of
from pcfg_tool.training.latent.lexicon import CLASS_PULL, FLOOR, WORD_PULL, entry_weights
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.training.shards import Shards

if TYPE_CHECKING:
    from pcfg_tool.training.latent import expect_kernel
else:
    expect_kernel = simd.load("pcfg_tool.training.latent.expect_kernel")

SMOOTHING = 0.02  # how far a substate's rules move towards the mean of its symbol's
RARE_PULL = 1.0  # and further, as if the mean had been seen this often
DROPPED = 1e-2  # what dropout leaves of a substate's weight, so that no tree is lost
FAINT = 2e-3  # a node gives up a substate with less posterior, until the next split or merge


def weights_of(bank: Treebank, symbol: int, table: Array) -> Array:
    """The M-step: smoothed weights for a symbol's counts. A tag gets rows for its classes too."""
    if symbol >= bank.first_tag:
        return entry_weights(bank.lexicon[symbol - bank.first_tag], table)
    totals = table.sum(axis=0) + np.float32(1e-6)
    pull = SMOOTHING + (1 - SMOOTHING) * RARE_PULL / (RARE_PULL + totals)
    weights: Array = table * ((1 - pull) / totals)
    weights += (table / totals).mean(axis=1, keepdims=True) * pull
    return weights


class Estimator:
    """Improves counts whose substates and rows stay as they are."""

    def __init__(self, bank: Treebank, counts: Counts, active: Shards | None = None) -> None:
        """`active` has the substates that each node may take, and shrinks; by default all."""
        self._bank, self._keys, self._sizes = bank, counts.keys, counts.sizes
        widths = -(-self._sizes // LANES) * LANES
        bounds = np.cumsum([0, *(2 * widths * [len(table) for table in counts.tables])])
        rows = zeros(bounds[-1])
        # For each symbol, by row: the weights, then the sums. Their product is the counts.
        self._tables = [
            rows[first:end].reshape(-1, 2, width)
            for (first, end), width in zip(pairwise(bounds), widths)
        ]
        self._hold(counts)
        self.active = active or Shards()
        for (nodes,) in () if active else bank.shards:
            self.active.append([np.full(len(nodes), ~np.uint64(0))])
        masks = lines_of(bank.rules, self._sizes, counts.keys).masks
        self._kernel = expect_kernel.Expectation(bank.rules, masks, self._sizes, bounds, rows)

    def counts(self) -> Counts:
        """The expected counts of the last pass."""
        tables = zip(self._tables, self._sizes)
        return Counts(self._keys, [rows[:, 0, :size] * rows[:, 1, :size] for rows, size in tables])

    def step(self, random: np.random.Generator, dropout: float) -> None:
        """One pass of EM. `dropout` is the chance that a node goes without a substate."""
        noise = np.where(random.random(expect_kernel.NOISES) < dropout, DROPPED, 1)
        self._pass(noise.astype(np.float32))

    def merge_losses(self) -> Array:
        """The log likelihood that merging would cost, by symbol and first substate of twins."""
        counts = self.counts()
        shares = np.zeros((len(counts.tables), MOST_SUBSTATES), np.float32)
        for symbol, table in enumerate(counts.tables):
            shares[symbol, : table.shape[1]] = table.sum(axis=0)
        twins = shares.reshape(-1, 2) + np.float32(1e-9)
        twins /= twins.sum(axis=1, keepdims=True)
        losses = np.zeros(shares.shape)
        self._pass(np.ones(expect_kernel.NOISES, np.float32), twins, losses)
        self._hold(counts)
        return losses

    def _pass(self, noise: Array, *merging: Array) -> None:
        self._maximise()
        for number, ((nodes,), (active,)) in enumerate(zip(self._bank.shards, self.active)):
            self._kernel.add_sums(nodes, active, noise, FAINT, *merging)
            self.active[number] = [active]

    def _hold(self, counts: Counts) -> None:
        for rows, table in zip(self._tables, counts.tables):
            rows[:, 0, : table.shape[1]], rows[:, 1] = table, 1

    def _maximise(self) -> None:
        for symbol, (rows, size) in enumerate(zip(self._tables, self._sizes)):
            if symbol < self._bank.first_tag:
                maximise_kernel.smooth_rules(rows, size, SMOOTHING, RARE_PULL)
            else:
                words = self._bank.lexicon[symbol - self._bank.first_tag]
                maximise_kernel.smooth_words(rows, size, words, CLASS_PULL, WORD_PULL, FLOOR)
