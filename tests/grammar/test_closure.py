"""The steps that close a span under unary rules, against linear algebra."""

import numpy as np
import pytest

from pcfg_tool.grammar.transform.closure import summing_steps


@pytest.mark.parametrize("seed", range(5))
def test_the_steps_sum_all_chains_through_cycles_that_cross(seed):
    random = np.random.default_rng(seed)
    lifts, found = random.random((6, 6)) * (random.random((6, 6)) < 0.6) / 6, random.random(6)
    expected = np.linalg.solve(np.eye(6) - lifts, found)
    steps = summing_steps({pair: weight for pair, weight in np.ndenumerate(lifts) if weight})
    for source, target, weight in steps:
        found[target] += weight * found[source]
    np.testing.assert_allclose(found, expected)
