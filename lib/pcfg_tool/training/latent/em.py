"""Expectation maximisation of one grammar over the fixed training trees."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from pcfg_tool import simd
from pcfg_tool.grammar.latent.model import MOST_SUBSTATES, NONE
from pcfg_tool.training.latent.counts import Counts, lines_of
from pcfg_tool.training.latent.lexicon import entry_weights
from pcfg_tool.training.latent.treebank import Array, Treebank
from pcfg_tool.training.team import Team

if TYPE_CHECKING:
    from pcfg_tool.training.latent import expect_kernel
else:
    expect_kernel = simd.load("pcfg_tool.training.latent.expect_kernel")

LANES = 16
SMOOTHING = 0.02  # how far a substate's rules move towards the mean of its symbol's
RARE_PULL = 1.0  # and further, as if the mean had been seen this often
DROPPED = 1e-2  # what dropout leaves of a substate's weight, so that no tree is lost
FAINT = 2e-3  # a node gives up a substate with less posterior, until the next split or merge
BATCH_NODES = 20_000  # few enough for their vectors to stay in the cache
_NOISES = (1 << 16) + MOST_SUBSTATES  # as in expect_kernel.pyx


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

    def __init__(
        self, bank: Treebank, counts: Counts, team: Team, active: Array | None = None
    ) -> None:
        """`active` has the substates that each node may take; by default all."""
        self.counts = counts
        self._bank, self._team = bank, team
        sizes, symbols = counts.sizes, bank.nodes[:, 0]
        widths = -(-sizes // LANES) * LANES
        bounds = np.cumsum([0, *(widths * [len(table) for table in counts.tables])])
        self._weights, self._sums = (aligned_zeros(bounds[-1] + LANES) for _ in range(2))
        self._views = [
            [flat[first:end].reshape(-1, width)[:, :size] for flat in (self._weights, self._sums)]
            for (first, end), width, size in zip(pairwise(bounds), widths, sizes)
        ]
        lines = lines_of(bank, sizes, counts.keys)
        spans = lines.rows * widths[lines.parents]
        is_word, sources = bank.nodes[:, 2] == NONE, bank.nodes[:, 3]
        rows = bounds[symbols] + sources * widths[symbols]
        places = np.where(is_word, rows, lines.firsts[sources * ~is_word])
        everything = ~np.uint64(0) >> (MOST_SUBSTATES - sizes).astype(np.uint64)
        self.active = everything[symbols] if active is None else active
        self._offsets = np.append(0, np.cumsum(2 * widths[symbols])).astype(np.uint64)
        self._batches = _runs(bank.tree_starts, -(-len(symbols) // BATCH_NODES))
        room = max(self._offsets[starts[-1]] - self._offsets[starts[0]] for starts in self._batches)
        self._noise = np.ones(_NOISES, np.float32)
        self._masses = np.zeros(len(symbols), np.float32)
        self._kernel = expect_kernel.Expectation(
            (bank.nodes, sizes, places.astype(np.uint32), self.active, self._offsets),
            (lines.masks, (np.cumsum(spans) - spans).astype(np.uint32), self._weights, self._sums),
            aligned_zeros(int(room)),
            self._noise,
        )

    def step(self, random: np.random.Generator, dropout: float) -> None:
        """One pass of EM. `dropout` is the chance that a node goes without a substate."""
        self._noise[:] = np.where(random.random(_NOISES) < dropout, DROPPED, 1)
        self._sums[:] = 0
        jobs = self._team.size
        for first, end in self._summed_batches():
            self._team.each(self._kernel.count, [(first, end, job, jobs) for job in range(jobs)])
        self.counts = Counts(self.counts.keys, [weights * sums for weights, sums in self._views])

    def merge_losses(self) -> Array:
        """The log likelihood that merging would cost, by symbol and first substate of twins."""
        shares = np.zeros((len(self.counts.tables), MOST_SUBSTATES), np.float32)
        for symbol, table in enumerate(self.counts.tables):
            shares[symbol, : table.shape[1]] = table.sum(axis=0)
        twins = shares.reshape(-1, 2) + np.float32(1e-9)
        twins /= twins.sum(axis=1, keepdims=True)
        losses = np.zeros(shares.shape)
        self._noise[:] = 1
        for first, end in self._summed_batches():
            self._kernel.add_losses(first, end, twins, losses)
        return losses

    def _summed_batches(self) -> Iterator[tuple[int, int]]:
        """Set the weights; yield each batch's nodes while the kernel holds their sums."""
        for symbol, table in enumerate(self.counts.tables):
            self._views[symbol][0][:] = weights_of(self._bank, symbol, table)[: len(table)]
        self._kernel.threshold = FAINT
        for starts in self._batches:
            self._kernel.batch_offset = int(self._offsets[starts[0]])
            runs = [(run[0], run[-1], self._masses) for run in _runs(starts, self._team.size)]
            self._team.each(self._kernel.sum_trees, runs)
            yield starts[0], starts[-1]


def aligned_zeros(size: int) -> Array:
    """Floats whose vectors do not straddle cache lines."""
    floats = np.zeros(size + LANES, np.float32)
    return floats[-floats.ctypes.data // 4 % LANES :][:size]


def _runs(tree_starts: Array, count: int) -> list[Array]:
    """Cut the trees into at most `count` runs, each with its starts and its end."""
    cuts = np.unique(np.linspace(0, len(tree_starts) - 1, count + 1).astype(int))
    return [tree_starts[first : last + 1] for first, last in pairwise(cuts)]
