"""The oracle, and the kernel's search against a plain one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.neural.heads.actions import GAP_FEATURES, STACK_FEATURES, actions_kernel, move_starts
from pcfg_tool.trees import Tree
from pcfg_tool.trees.transitions import (
    LAST_REDUCE,
    LAST_SHIFT,
    REDUCE,
    SHIFT,
    Action,
    derivation,
    stacks,
)

LABELS = st.sampled_from("AB")
TREES = st.recursive(
    st.builds(Tree, LABELS, st.sampled_from("xy")),
    lambda inner: st.builds(Tree, LABELS, st.lists(inner, min_size=1, max_size=4)),
    max_leaves=10,
)
# Enough that a state's actions start and end inside the kernel's blocks.
ACTIONS = [
    Action(move, labels)
    for move, count in ((SHIFT, 5), (REDUCE, 35), (LAST_REDUCE, 2), (LAST_SHIFT, 2))
    for labels in [()] * (move < LAST_REDUCE) + [(f"X{n:02}",) for n in range(count)]
]


def features(steps):
    rows = np.array([0, len(steps) // 2 + 3], np.int32)
    return actions_kernel.features(move_starts(ACTIONS), np.array(steps, np.int32), rows)


@given(TREES)
def test_the_oracles_actions_build_the_tree(tree):
    actions = derivation(tree)
    words = [node for node in tree.nodes() if node.is_preterminal]
    assert len(actions) == 2 * len(words) - 1
    assert list(stacks(actions, words))[-1] == [(tree,)]
    assert actions_kernel.built(actions, list(range(len(actions))), words) == tree


def test_a_states_features_are_its_items_ends_actions_and_sizes():
    shift, shift_x, reduce, last, none = 0, 1, 6, 42, len(ACTIONS)
    rows = features([shift_x, shift, reduce, shift, reduce, shift_x, last])
    gaps, stack = np.split(np.frombuffer(rows, np.int32)[-14:], [GAP_FEATURES])
    assert list(gaps // GAP_FEATURES) == [0, 3, 4, -1]
    top, second, third = [shift_x, none, none], [reduce, shift_x, shift], [none, none]
    assert list(stack % (none + 1)) == [*top, *second, *third, 1, 2]


def allowed(steps, length):
    shifts = sum(ACTIONS[step].shifts for step in steps)
    if len(steps) == 2 * length - 2:
        moves = [LAST_REDUCE if steps else LAST_SHIFT]
    else:
        moves = [SHIFT] * (shifts < length) + [REDUCE] * (2 * shifts - len(steps) > 1)
    return [number for number, action in enumerate(ACTIONS) if action.move in moves]


def plain_search(gaps, stack, weights, length, width):
    beam = [(0.0, [])]
    for step in range(2 * length - 1):
        following = []
        for score, steps in beam:
            whole = list(steps)
            while len(whole) < 2 * length - 1:
                whole.append(allowed(whole, length)[0])
            rows = np.frombuffer(features(whole), np.int32)
            of_gaps, of_stack = np.split(rows.reshape(len(whole), -1)[step], [GAP_FEATURES])
            hidden = np.maximum(gaps[of_gaps[of_gaps >= 0]].sum(0) + stack[of_stack].sum(0), 0)
            choices = allowed(steps, length)
            scores = (np.append(hidden, 1) @ weights)[choices]
            scores -= np.logaddexp.reduce(scores)
            following += [(score + s, [*steps, choice]) for s, choice in zip(scores, choices)]
        beam = sorted(following, reverse=True)[:width]
    return beam


@pytest.mark.parametrize(("length", "width"), [(1, 5), (2, 1), (3, 40), (7, 1), (7, 6)])
def test_the_search_is_a_beam_search(length, width):
    random = np.random.default_rng(length)
    gaps, stack, weights = (
        (random.integers(-99, 99, shape) / 256).astype(np.float32)  # exact in half the bits
        for shape in (
            (GAP_FEATURES * (length + 1), 32),
            (STACK_FEATURES * (len(ACTIONS) + 1), 32),
            (33, 64),
        )
    )
    halves = [(matrix.view(np.uint32) >> 16).astype(np.uint16) for matrix in (stack, weights)]
    found = actions_kernel.search(move_starts(ACTIONS), gaps, *halves, width, width)
    expected = plain_search(gaps, stack, weights, length, width)
    assert [steps for _, steps in found] == [steps for _, steps in expected]
    assert [score for score, _ in found] == pytest.approx([s for s, _ in expected], abs=1e-3)
