"""One round of refinement (Petrov et al. 2006): split, learn, merge back, and learn again."""

from collections.abc import Callable

import numpy as np

from pcfg_tool.grammar.latent.substates import MOST_SUBSTATES
from pcfg_tool.neural.arrays import Array
from pcfg_tool.training.latent.counts import Counts
from pcfg_tool.training.latent.em import Estimator
from pcfg_tool.training.latent.treebank import Treebank

# Passes of EM, in spells; between spells the rows that have fallen out of use are dropped.
AFTER_SPLIT = (5, 5, 6)
AFTER_MERGE = (6,)
PASSES = sum(AFTER_SPLIT) + sum(AFTER_MERGE)
DROPOUT = 0.05  # for each unit of effort: it helps, but slows learning
MERGED_SHARE = 0.5
LEAST_ROW = 3e-3  # the expected uses of a row that is kept


def refined(
    bank: Treebank,
    counts: Counts,
    random: np.random.Generator,
    effort: int,
    tick: Callable[[], None],
) -> Counts:
    """The counts after one more round. `tick` is called after each of `effort` * PASSES."""

    def learn(counts: Counts, spells: tuple[int, ...]) -> tuple[Counts, Estimator]:
        active = None
        for passes in spells:
            estimator = Estimator(bank, counts, active)
            for _ in range(passes * effort):
                estimator.step(random, DROPOUT * effort)
                tick()
            counts, active = estimator.counts().without_rows_below(LEAST_ROW), estimator.active
        return counts, estimator

    chosen = counts.splittable(bank)
    counts, estimator = learn(counts.split(bank, chosen, random), AFTER_SPLIT)
    counts = counts.merged(bank, _cheapest(estimator.merge_losses(), chosen * counts.sizes))
    return learn(counts, AFTER_MERGE)[0]


def _cheapest(losses: Array, split_sizes: Array) -> Array:
    """Flag the first substate of those twins whose merging costs least."""
    states = np.arange(MOST_SUBSTATES)
    twins = np.flatnonzero((states % 2 == 0) & (states < split_sizes[:, None]))
    order = np.argsort(losses.ravel()[twins], kind="stable")
    flags = np.zeros(losses.shape, bool)
    flags.ravel()[twins[order[: int(MERGED_SHARE * len(twins))]]] = True
    return flags
