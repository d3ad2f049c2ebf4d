"""What the file of a transition model holds."""

from bisect import bisect_left

import msgspec

from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.grammar.latent.model import Layer, Matrix, whole_vectors
from pcfg_tool.parsers.transition.actions import LAST_REDUCE, MOVES, Action

KIND = "transition model"
VERSION = 1
GAP_FEATURES, STACK_FEATURES = 4, 10  # of a state; search_kernel.pyx lists them


class Network(msgspec.Struct):
    """Reads a sentence, tags it, and scores actions. A matrix's extra last row is a bias."""

    embeddings: Matrix  # a row for each feature of words, then one for each tag that may be given
    layers: list[Layer]
    tags: Matrix  # from a word's states to its tags
    gaps: Matrix  # from the states at a gap to what it adds to the hidden layer, in each role
    stack: Matrix  # what each value of each feature of the stack adds to the hidden layer
    actions: Matrix  # from the hidden layer to the actions

    def matrices(self) -> list[Matrix]:
        """All its weights."""
        of_layers = [m for layer in self.layers for m in (layer.entering, layer.recurrent)]
        return [self.embeddings, *of_layers, self.tags, self.gaps, self.stack, self.actions]


class Origin(msgspec.Struct):
    """How a model was trained."""

    trees: int
    tokens: int
    vocabulary: int
    seed: int


class Model(msgspec.Struct):
    """Two networks for the same actions."""

    origin: Origin
    actions: list[Action]  # in order of their moves
    tags: list[str]
    features: list[str]
    marks: list[str]  # the treebank's spellings of punctuation, and of words with an apostrophe
    careful: Network  # for the beam
    quick: Network  # a smaller one, for the greedy search


def move_starts(actions: list[Action]) -> list[int]:
    """Where each move's actions start, and where the last ones end."""
    return [bisect_left(actions, (move,)) for move in range(len(MOVES) + 1)]


def model_bytes(model: Model) -> bytes:
    """A model's file."""
    return pack(KIND, VERSION, model)


def read_model(stored: Stored) -> Model:
    """The model in a file, whose arrays stay in the file's pages."""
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
    inputs, hidden = network.embeddings.columns, network.stack.columns
    shapes = [(len(model.features) + len(model.tags), inputs)]
    for layer in network.layers:
        size = whole_vectors(layer.recurrent.columns // 4)
        shapes += [(inputs + 1, 8 * size), (2 * size, 4 * size)]
        inputs = 2 * size
    shapes += [
        (inputs + 1, whole_vectors(len(model.tags))),
        (inputs + 1, GAP_FEATURES * hidden),
        (STACK_FEATURES * (len(model.actions) + 1), hidden),
        (hidden + 1, whole_vectors(len(model.actions))),
    ]
    fits = (matrix.has_shape(*shape) for matrix, shape in zip(network.matrices(), shapes))
    are_halves = network.stack.scales is None and network.actions.scales is None
    return bool(network.layers) and are_halves and network.embeddings.bias is None and all(fits)
