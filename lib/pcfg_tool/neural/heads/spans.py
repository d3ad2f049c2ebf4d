"""The spans of the binarised tree, and their labels (after Gaddy et al. 2018).

The brackets are learnt as a whole, as a CRF over all binary trees, and the labels only where a
bracket is (Zhang et al. 2020). span_scores.pxi runs this head when parsing.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from pcfg_tool.neural.heads import Head, Target, Targets
from pcfg_tool.neural.heads.targets_kernel import NO_PHRASE, binary_spans
from pcfg_tool.neural.network import Shape
from pcfg_tool.trees import Tree

if TYPE_CHECKING:
    from pcfg_tool.neural.tensor import Tensor
    from pcfg_tool.neural.weights import Weights

WIDTHS = 24  # spans of this many words and more count as equally wide


class Spans(Head):
    """A target is a span, the phrase that joins two children there, and that over one child."""

    name, places, classes = "spans", 2, ("phrases", "phrases")

    def targets(self, tree: Tree) -> list[Target]:
        return [
            (start, end, label if end > start + 1 else NO_PHRASE, above[0] if above else NO_PHRASE)
            for start, end, label, above in binary_spans(tree)
        ]

    def shapes(self, states: int, hidden: int, counts: Mapping[str, int]) -> dict[str, Shape]:
        return {
            "gaps": Shape(states, 2 * hidden),  # to the spans that start there, and that end there
            "widths": Shape(WIDTHS, hidden, has_bias=False, scale=0.01),
            "lower": Shape(hidden, "phrases"),
            "upper": Shape(hidden, "phrases"),
            "brackets": Shape(0, hidden),  # to a span's score; a bias alone is stored unrounded
        }

    def initialise(self, weights: Mapping[str, "Weights"]) -> None:
        """A span starts as the difference of the states at its ends, with no upper label."""
        gaps, hidden = weights["gaps"].values, weights["widths"].values.shape[1]
        gaps[:, :hidden] = -gaps[:, hidden:]
        weights["brackets"].values[0] = weights["widths"].values[0] * 100 * hidden**-0.5
        weights["upper"].values[-1, weights["upper"].count - 1] = 4

    def loss(self, states: "Tensor", weights: Mapping[str, "Weights"], targets: Targets) -> None:
        spans, labels, chances = targets
        widths = (spans[:, 1:] - spans[:, :1]).clip(max=WIDTHS) - 1
        gaps = states.fenceposts().times(weights["gaps"])
        gaps.bracket(weights["widths"], weights["brackets"], spans, chances)
        hidden = gaps.roles(spans).plus_rows(weights["widths"], widths).relu()
        hidden.classify(weights["upper"], labels[:, 1], chances)
        wide = widths.nonzero()[0]
        hidden.rows(wide[:, None]).classify(weights["lower"], labels[wide, 0], chances[wide])
