"""Each word's part of speech."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from pcfg_tool.neural.heads import Head, Target, Targets
from pcfg_tool.neural.network import Shape
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_tag

if TYPE_CHECKING:
    from pcfg_tool.neural.tensor import Tensor
    from pcfg_tool.neural.weights import Weights


class Tags(Head):
    """A target is the fencepost after a word, and its tag."""

    name, places, classes = "tags", 1, ("tags",)

    def targets(self, tree: Tree) -> list[Target]:
        return [(end, bare_tag(tag)) for end, (_, tag) in enumerate(tree.tagged(), 1)]

    def shapes(self, states: int, hidden: int, counts: Mapping[str, int]) -> dict[str, Shape]:
        return {"tags": Shape(states, "tags")}

    def loss(self, states: "Tensor", weights: Mapping[str, "Weights"], targets: Targets) -> None:
        states.rows(targets.places).classify(weights["tags"], targets.classes, targets.chances)
