"""The shift-reduce parser's next action. actions_kernel.pyx has its states and its search."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from pcfg_tool import simd
from pcfg_tool.neural.heads import Head, Target, Targets
from pcfg_tool.neural.network import Shape
from pcfg_tool.trees import Tree
from pcfg_tool.trees.transitions import MOVES, Action, derivation

if TYPE_CHECKING:
    from pcfg_tool.neural.heads import actions_kernel as actions_kernel
    from pcfg_tool.neural.tensor import Tensor
    from pcfg_tool.neural.weights import Weights
else:
    actions_kernel = simd.load("pcfg_tool.neural.heads.actions_kernel")

GAP_FEATURES, STACK_FEATURES = 4, 10  # of a state; the kernel lists them
# The oracle's stacks are always right, and the parser's are not: it must not lean on them too much.
STACK_DROPOUT = 0.2


def move_starts(actions: Sequence[Action]) -> list[int]:
    """Where each move's actions start, and where the last ones end."""
    return [bisect_left(actions, (move,)) for move in range(len(MOVES) + 1)]


class Actions(Head):
    """A target is one of the oracle's actions, in their order. The trees have no function tags."""

    name, places, classes = "actions", 0, ("actions",)

    def targets(self, tree: Tree) -> list[Target]:
        return [(action,) for action in derivation(tree)]

    def shapes(self, states: int, hidden: int, counts: Mapping[str, int]) -> dict[str, Shape]:
        values = STACK_FEATURES * (counts["actions"] + 1)
        return {
            "gaps": Shape(states, GAP_FEATURES * hidden),  # what a fencepost adds, in each role
            "stack": Shape(values, hidden, False, 0.02, is_sparse=True, in_halves=True),
            "actions": Shape(hidden, "actions", in_halves=True),
        }

    def loss(self, states: "Tensor", weights: Mapping[str, "Weights"], targets: Targets) -> None:
        starts, steps = move_starts(weights["actions"].classes), targets.classes[:, 0]
        found = actions_kernel.features(starts, steps, states.tape.starts)
        features = states.tape.table(found, GAP_FEATURES + STACK_FEATURES)
        gaps = states.fenceposts().times(weights["gaps"])
        hidden = gaps.roles(features[:, :GAP_FEATURES] // GAP_FEATURES)
        hidden = hidden.plus_rows(weights["stack"], features[:, GAP_FEATURES:], STACK_DROPOUT)
        hidden.relu().classify(weights["actions"], steps, targets.chances)
