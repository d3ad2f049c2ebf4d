"""Whether one system really beats another: the paired bootstrap over sentences."""

from collections.abc import Sequence
from typing import NamedTuple

RESAMPLES = 10_000
_SEED = 1


class Difference(NamedTuple):
    """In percentage points, with the ends of its 95% interval and a two-sided p-value."""

    difference: float
    low: float
    high: float
    p_value: float

    @property
    def is_significant(self) -> bool:
        """At the usual level of 5%."""
        return self.p_value < 0.05


def paired_bootstrap(
    ours: Sequence[tuple[int, int]], theirs: Sequence[tuple[int, int]]
) -> Difference:
    """Each sentence gives a part and a whole, and a score is the ratio of their sums."""
    import numpy as np

    counts = np.hstack([ours, theirs]).T.copy()
    size = len(ours)
    # Unlike Generator, RandomState draws the same numbers in every version of numpy.
    random = np.random.RandomState(_SEED)
    draws = (np.bincount(random.randint(size, size=size), minlength=size) for _ in range(RESAMPLES))
    sums = np.array([counts.sum(axis=1), *(counts @ times for times in draws)])
    scores = 100 * sums[:, ::2] / np.maximum(sums[:, 1::2], 1)
    differences = scores[:, 0] - scores[:, 1]
    observed, resampled = differences[0], differences[1:]
    low, high = np.percentile(resampled, [2.5, 97.5])
    reversals = min(np.sum(resampled <= 0), np.sum(resampled >= 0))
    # A handful of sentences always agree in the resamples, but can do so by luck: 2 in 2 ** size.
    p_value = min(1, max(2 * (reversals + 1) / (RESAMPLES + 1), 2 * 0.5**size))
    return Difference(*map(float, (observed, low, high, p_value)))
