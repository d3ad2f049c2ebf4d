"""What the file of a transition model holds."""

from typing import Generic, TypeVar

import msgspec

from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.neural.heads.actions import Actions
from pcfg_tool.neural.heads.tags import Tags
from pcfg_tool.neural.network import Layer, Matrix, Network
from pcfg_tool.trees.transitions import LAST_REDUCE, MOVES, Action

KIND = "transition model"
VERSION = 2  # 1 has `_OldNetwork`

AnyNetwork = TypeVar("AnyNetwork")


class _OldNetwork(msgspec.Struct):
    """A network from before heads had names."""

    embeddings: Matrix
    layers: list[Layer]
    tags: Matrix
    gaps: Matrix
    stack: Matrix
    actions: Matrix

    def migrated(self) -> Network:
        """The network with its weights in named heads."""
        actions = {"gaps": self.gaps, "stack": self.stack, "actions": self.actions}
        heads = {"tags": {"tags": self.tags}, "actions": actions}
        return Network(self.embeddings, self.layers, self.stack.columns, heads)


class Origin(msgspec.Struct):
    """How a model was trained."""

    trees: int
    tokens: int
    vocabulary: int
    seed: int


class ModelOf(msgspec.Struct, Generic[AnyNetwork]):
    """Two networks for the same actions."""

    origin: Origin
    actions: list[Action]  # in order of their moves
    tags: list[str]
    features: list[str]  # the embeddings have a row for each, then one for each tag that is given
    marks: list[str]  # the treebank's spellings of punctuation, and of words with an apostrophe
    careful: AnyNetwork  # for the beam
    quick: AnyNetwork  # a smaller one, for the greedy search


Model = ModelOf[Network]


def model_bytes(model: Model) -> bytes:
    """A model's file."""
    return pack(KIND, VERSION, model)


def read_model(stored: Stored) -> Model:
    """The model in a file, whose arrays stay in the file's pages."""
    if stored.version == 1:
        old = stored.body(KIND, 1, ModelOf[_OldNetwork])
        networks = old.careful.migrated(), old.quick.migrated()
        model = ModelOf(old.origin, old.actions, old.tags, old.features, old.marks, *networks)
    else:
        model = stored.body(KIND, VERSION, Model)
    networks_fit = _network_fits(model, model.careful) and _network_fits(model, model.quick)
    if not (model.tags and _actions_fit(model.actions) and networks_fit):
        raise stored.damaged()
    return model


def _actions_fit(actions: list[Action]) -> bool:
    """Whether every state has an action, and every derivation ends in one tree."""
    return (
        actions == sorted(actions)
        and {action.move for action in actions} == set(MOVES)
        and Action(LAST_REDUCE) not in actions
    )


def _network_fits(model: Model, network: Network) -> bool:
    counts = {"tags": len(model.tags), "actions": len(model.actions)}
    return (
        network.trunk_fits(len(model.features) + len(model.tags))
        and Tags().fits(network, counts)
        and Actions().fits(network, counts)
        and all(network.heads["actions"][name].scales is None for name in ("stack", "actions"))
    )
