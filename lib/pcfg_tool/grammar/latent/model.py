"""What a model file holds.

Symbols are numbered: first the one above every tree's root, then phrases, then tags. A rule has
two children, or a right one alone; a chain of unary rules in a tree is one rule here.
"""

from itertools import accumulate

import msgspec

from pcfg_tool.encoders.blueprint import Blueprint
from pcfg_tool.files.stored import Stored, pack

KIND = "model"
VERSION = 2  # 1 has none of the fields with defaults
NONE = -1  # the left child of a unary rule
MOST_SUBSTATES = 64
PADDING = 16  # weights after a grammar's last row, so that a vector may be loaded from any row


class Substates(msgspec.Struct):
    """One grammar: the model's rules over the substates of its symbols."""

    sizes: memoryview  # uint8: each symbol's substates
    masks: memoryview  # uint64: for each rule and left substate, the right ones that go with it
    weights: memoryview  # bfloat16: for each such pair, one for each of the parent's substates
    # For each tag and entry, P(substate | tag, entry) / P(substate | tag).
    lexicon: memoryview  # the byte 16e + f stands for 2 ** (e - 6) * (1 + f / 16)


class Matrix(msgspec.Struct):
    """Rows of weights: bytes with a scale for each column, or else bfloat16."""

    columns: int
    data: memoryview
    scales: memoryview | None = None  # float32
    bias: memoryview | None = None  # float32: the last row, if the others are bytes

    @property
    def rows(self) -> int:
        """Their number."""
        row_bytes = max(self.columns, 1) * (2 if self.scales is None else 1)
        return len(self.data) // row_bytes + (self.bias is not None)

    @property
    def view(self) -> memoryview:
        """Weights in bfloat16, in two dimensions."""
        return self.data.cast("H", (self.rows, self.columns))

    def has_shape(self, rows: int, columns: int) -> bool:
        """Whether it is of this size, which the kernels can take."""
        if not (rows > 0 and 0 < self.columns == whole_vectors(columns) == columns):
            return False
        if self.scales is None:
            return self.bias is None and len(self.data) == 2 * rows * columns
        floats = [self.scales] if self.bias is None else [self.scales, self.bias]
        is_whole = len(self.data) == (rows + 1 - len(floats)) * columns
        return is_whole and all(len(numbers) == 4 * columns for numbers in floats)


class Layer(msgspec.Struct):
    """An LSTM that reads backwards, beside one that reads forwards."""

    entering: Matrix  # from the layer below to the gates
    recurrent: Matrix  # from each one's state to its gates


class Network(msgspec.Struct):
    """Reads a sentence, and scores its tags and spans. A matrix's extra last row is a bias."""

    embeddings: Matrix  # a row for each feature of words
    layers: list[Layer]
    tags: Matrix  # from a word's states to its tags
    gaps: Matrix  # from the states at a gap to the spans that start there, and that end there
    widths: Matrix  # what a span's width adds to those two
    labels: Matrix  # from that sum to the phrases over two children, and over one; none comes last
    brackets: memoryview | None = None  # float32: from that sum to the span's score in a tree
    projection: Matrix | None = None  # from an encoder's vector to what it adds to the embeddings

    @property
    def matrices(self) -> list[Matrix]:
        """All of them."""
        inner = [matrix for layer in self.layers for matrix in (layer.entering, layer.recurrent)]
        outer = self.embeddings, self.projection, self.tags, self.gaps, self.widths, self.labels
        return [*inner, *filter(None, outer)]


class Blend(msgspec.Struct, frozen=True):
    """How far the networks are trusted beside the grammars."""

    tag_power: float = 1.2  # on a tag's probability
    prior_power: float = 0.9  # on its share of all words, which divides that
    tag_margin: float = 7.0  # a tag whose log probability is this far below the best is not tried
    span_power: float = 0.2  # on a phrase's odds
    span_limit: float = 8.0  # on the logarithm of that
    # If set, the best tree goes by its phrases' marginals to this power, in place of their odds.
    marginal_power: float = 0.0
    least_span: float = 0.0  # the probability of a span or phrase that is tried
    calibration: tuple[float, float] = (1.0, 0.0)  # slope and intercept, on a posterior's log odds


class Words(msgspec.Struct):
    """The names of the networks' features and of the lexicon's entries."""

    features: list[str]
    priors: list[float]  # each tag's share of the treebank's words
    entries: list[list[str]]  # for each tag: folded words, then classes of words
    marks: list[str] = []  # the treebank's spellings of quotes, dashes, brackets and clitics


class Origin(msgspec.Struct):
    """How a model was trained."""

    trees: int
    tokens: int
    vocabulary: int
    rounds: int
    seed: int
    dev_f1: float | None = None


class Model(msgspec.Struct):
    """Grammars that share their rules and differ in their substates."""

    origin: Origin
    root: str  # the usual label at the top of a tree
    labels: list[str]  # for each symbol; empty for those that trees do not show
    rules: memoryview  # int32: parent, left and right
    weights: memoryview  # float32: each rule's, without substates
    chains: dict[int, list[str]]  # the labels inside a unary rule, from the top down
    words: Words
    networks: list[Network]
    pruners: list[Substates]  # ever finer grammars, which only narrow the search
    grammars: list[Substates]  # those whose product chooses the tree
    blend: Blend = Blend()
    encoder: Blueprint | None = None
    fast_network: Network | None = None  # a smaller one, for `--fast`

    @property
    def first_tag(self) -> int:
        """The number of the first symbol that is a tag."""
        return len(self.labels) - len(self.words.priors)

    def lexicon_starts(self, grammar: Substates) -> list[int]:
        """Where each symbol's rows start in a grammar's lexicon, and where the last ones end."""
        rows = [0] * self.first_tag + [len(entries) for entries in self.words.entries]
        return [0, *accumulate(count * size for count, size in zip(rows, grammar.sizes))]


def whole_vectors(size: int) -> int:
    """Round up to a width that a network's matrix may have."""
    return -(-size // 32) * 32


def model_bytes(model: Model) -> bytes:
    """A model's file."""
    return pack(KIND, VERSION, model)


def read_model(stored: Stored) -> Model:
    """The model in a file, whose arrays stay in the file's pages."""
    model = stored.body(KIND, 1 if stored.version == 1 else VERSION, Model)
    if not (
        _words_fit(model)
        and _blend_fits(model.blend)
        and _rules_fit(model)
        and _grammars_fit(model)
    ):
        raise stored.damaged()
    return model


def _words_fit(model: Model) -> bool:
    words = model.words
    return (
        0 < len(words.priors) == len(words.entries) < len(model.labels)
        and all(words.entries)
        and all(1e-12 < prior <= 1 for prior in words.priors)
        and bool(model.networks)
        and all(_network_fits(model, network) for network in model.networks)
        and len({network.brackets is None for network in model.networks}) == 1
        and (not model.fast_network or _network_fits(model, model.fast_network))
    )


def _blend_fits(blend: Blend) -> bool:
    return (
        all(0 <= power <= 3 for power in (blend.tag_power, blend.prior_power))
        and all(0 < value <= 20 for value in (blend.tag_margin, blend.span_power, blend.span_limit))
        and 0 <= blend.marginal_power <= 20
        and 0 <= blend.least_span < 1
        and all(abs(value) <= 20 for value in blend.calibration)
    )


def _network_fits(model: Model, network: Network) -> bool:
    inputs, hidden = network.embeddings.columns, network.widths.columns
    shapes = [(network.embeddings, len(model.words.features), inputs)]
    if network.embeddings.bias is not None or bool(network.projection) != bool(model.encoder):
        return False
    if network.brackets is not None and len(network.brackets) != 4 * hidden:
        return False
    if network.projection and model.encoder:
        shapes += [(network.projection, whole_vectors(model.encoder.width) + 1, inputs)]
    for layer in network.layers:
        size = whole_vectors(layer.recurrent.columns // 4)
        shapes += [(layer.entering, inputs + 1, 8 * size), (layer.recurrent, 2 * size, 4 * size)]
        inputs = 2 * size
    shapes += [
        (network.tags, inputs + 1, whole_vectors(len(model.words.priors))),
        (network.gaps, inputs + 1, 2 * hidden),
        (network.widths, network.widths.rows, hidden),
        (network.labels, hidden + 1, 2 * whole_vectors(model.first_tag + 1)),
    ]
    return bool(network.layers) and all(matrix.has_shape(*shape) for matrix, *shape in shapes)


def _rules_fit(model: Model) -> bool:
    if not 0 < len(model.rules) == 3 * len(model.weights) or len(model.weights) % 4:
        return False
    rules, symbols, first_tag = model.rules.cast("i"), len(model.labels), model.first_tag
    return all(
        0 <= parent < first_tag
        and NONE <= left < symbols
        and 0 < right < symbols
        and 0 < weight <= 1
        for parent, left, right, weight in zip(
            rules[::3], rules[1::3], rules[2::3], model.weights.cast("f")
        )
    )


def _grammars_fit(model: Model) -> bool:
    return bool(model.grammars) and all(
        len(grammar.sizes) == len(model.labels)
        and all(1 <= size <= MOST_SUBSTATES for size in grammar.sizes)
        and len(grammar.lexicon) == model.lexicon_starts(grammar)[-1] < 1 << 32
        for grammar in model.pruners + model.grammars
    )
