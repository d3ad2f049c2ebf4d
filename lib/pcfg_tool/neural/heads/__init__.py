"""A head is something that the network predicts from its trunk's states. Each has a file here."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from pcfg_tool.neural.network import Network, Shape
from pcfg_tool.trees import Tree

if TYPE_CHECKING:  # parsing needs no numpy
    from pcfg_tool.neural.tensor import Tensor
    from pcfg_tool.neural.weights import Weights

Target = tuple[Any, ...]  # some fenceposts of a sentence, then the names of some classes


class Targets(NamedTuple):
    """A batch's targets for one head, as numpy's arrays with a row for each."""

    places: Any  # fenceposts, as the rows before them
    classes: Any
    chances: Any  # 1 for a single tree's; a teacher's probability otherwise


class Head:
    """Subclasses name their targets, their weights and their loss."""

    name: str
    places: int  # how many fenceposts open a target
    classes: tuple[str, ...]  # the kind of each class that follows them

    def targets(self, tree: Tree) -> list[Target]:
        """What a tree teaches. It has no empty elements, but may have function tags."""
        raise NotImplementedError

    def shapes(self, states: int, hidden: int, counts: Mapping[str, int]) -> dict[str, Shape]:
        """The weights, given the sizes of a word's states and of a hidden layer."""
        raise NotImplementedError

    def initialise(self, weights: Mapping[str, "Weights"]) -> None:
        """Improve on the random weights, before training."""

    def loss(self, states: "Tensor", weights: Mapping[str, "Weights"], targets: Targets) -> None:
        """Put the loss on the states' tape."""
        raise NotImplementedError

    def shapes_in(self, network: Network, counts: Mapping[str, int]) -> dict[str, Shape]:
        """The weights that it has on a trained trunk."""
        return self.shapes(network.layers[-1].recurrent.rows, network.hidden, counts)

    def fits(self, network: Network, counts: Mapping[str, int], but: str = "") -> bool:
        """Whether a network has its weights, in their shapes. That named `but` may be missing."""
        own = network.heads.get(self.name, {})
        return network.hidden % 32 == 0 and all(
            own[name].has_shape(*shape.size(counts)) if name in own else name == but
            for name, shape in self.shapes_in(network, counts).items()
        )
