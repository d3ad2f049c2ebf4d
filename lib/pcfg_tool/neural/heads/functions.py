"""Each phrase's function tags, such as the SBJ of NP-SBJ, once its tree is known."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from pcfg_tool.neural.heads import Head, Target, Targets
from pcfg_tool.neural.heads.targets_kernel import in_context
from pcfg_tool.neural.network import Shape
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_label, composed, without_morphology

if TYPE_CHECKING:
    from pcfg_tool.neural.tensor import Tensor
    from pcfg_tool.neural.weights import Weights


@lru_cache(maxsize=4096)
def function_tags(label: str) -> str:
    """What follows a phrase's bare label, without indices: PP-LOC-PRD=2 gives -LOC-PRD."""
    rest = composed(without_morphology(label))[len(bare_label(label)) :]
    return "".join(f"-{tag}" for tag in re.split("[-=]", rest) if tag and not tag.isdigit())


class Functions(Head):
    """A target is a phrase's span, its four contexts, and all its function tags as one class."""

    name, places, classes = "functions", 2, (*["contexts"] * 4, "functions")

    def targets(self, tree: Tree) -> list[Target]:
        return [(*inputs, function_tags(node.label)) for node, inputs in in_context(tree)]

    def shapes(self, states: int, hidden: int, counts: Mapping[str, int]) -> dict[str, Shape]:
        hidden = 32 * max(hidden // 85, 1)  # three eighths, in whole vectors: a small layer does
        return {
            "gaps": Shape(states, 2 * hidden),
            "contexts": Shape("contexts", hidden, has_bias=False, scale=0.05, is_sparse=True),
            "functions": Shape(hidden, "functions"),
        }

    def hidden(
        self, states: "Tensor", weights: Mapping[str, "Weights"], spans: Any, contexts: Any
    ) -> "Tensor":
        """The layer from which some phrases' classes are read."""
        gaps = states.fenceposts().times(weights["gaps"])
        return gaps.roles(spans).plus_rows(weights["contexts"], contexts).relu()

    def loss(self, states: "Tensor", weights: Mapping[str, "Weights"], targets: Targets) -> None:
        hidden = self.hidden(states, weights, targets.places, targets.classes[:, :-1])
        hidden.classify(weights["functions"], targets.classes[:, -1], targets.chances)
