"""The back-off kernel against a plain version, and the sums of its distributions."""

from array import array
from collections import Counter, defaultdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.parsers.lexicalised.estimate_kernel import Estimator

OUTCOME, OUTCOMES = 7, 4
CONTEXTS = [[0, 1, 2], [0, 2], [2]]
EVENTS = st.tuples(*[st.integers(-1, 1)] * 3, st.integers(0, OUTCOMES - 1)).map(
    lambda drawn: (*drawn[:3], 0, 0, 0, 0, drawn[3], 0, 0)
)


def plain_probability(seen, event, discount, diversity, novel):
    tables = []
    for context in CONTEXTS:
        table = defaultdict(Counter)
        for fields, times in seen.items():
            table[tuple(fields[at] for at in context)][fields[OUTCOME]] += times
        tables.append(table[tuple(event[at] for at in context)])
        if novel:
            kept = [*context, OUTCOME]
            seen = {tuple(f * (at in kept) for at, f in enumerate(fields)): 1 for fields in seen}
    estimate = 1 / OUTCOMES
    for counts in filter(None, reversed(tables)):
        own = max(counts[event[OUTCOME]] - discount, 0)
        borrowed = (discount + diversity) * len(counts) * estimate
        estimate = (own + borrowed) / (counts.total() + diversity * len(counts))
    return estimate


@given(
    st.dictionaries(EVENTS, st.integers(1, 9)),
    EVENTS,
    st.sampled_from([(0, 5, False), (0.7, 1, False), (0.75, 1, True)]),
)
def test_an_estimate_is_the_plain_one_and_all_sum_to_one(seen, event, settings):
    estimator = Estimator(OUTCOME, CONTEXTS, *settings)
    estimator.count(array("i", [n for fields in seen for n in (*fields, seen[fields])]).tobytes())
    expected = plain_probability(seen, event, *settings)
    assert estimator.probability(event, 1 / OUTCOMES) == pytest.approx(expected, rel=1e-5)
    others = [(*event[:OUTCOME], outcome, 0, 0) for outcome in range(OUTCOMES)]
    assert sum(estimator.probability(other, 1 / OUTCOMES) for other in others) == pytest.approx(1)


@pytest.mark.parametrize("contexts", [[[10]], [[-1]], [[]], [[0]] * 9])
def test_contexts_outside_an_event_are_refused(contexts):
    with pytest.raises(ValueError, match="back-off"):
        Estimator(OUTCOME, contexts, 0, 1, False)


@pytest.mark.parametrize("rows", [bytes(43), bytes(44)])
def test_rows_that_are_cut_or_count_nothing_are_refused(rows):
    with pytest.raises(ValueError, match=r"cut short|below 1"):
        Estimator(OUTCOME, CONTEXTS, 0, 1, False).count(rows)
