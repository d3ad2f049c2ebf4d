"""What the file of a span model holds."""

from itertools import accumulate
from typing import Generic, TypeVar

import msgspec

from pcfg_tool.encoders.blueprint import Blueprint
from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.grammar.latent.substates import MOST_SUBSTATES, Substates
from pcfg_tool.neural.heads.spans import Spans
from pcfg_tool.neural.heads.tags import Tags
from pcfg_tool.neural.heads.targets_kernel import GLUE, INNER, NO_PHRASE, TOP
from pcfg_tool.neural.network import Layer, Matrix, Network
from pcfg_tool.parsers.forest.rules import NONE, rules_fit

KIND = "model"
VERSION = 3  # 2 has `_OldNetwork`, and 1 also has none of the fields with defaults

AnyNetwork = TypeVar("AnyNetwork")


class _OldNetwork(msgspec.Struct):
    """A network from before heads had names."""

    embeddings: Matrix
    layers: list[Layer]
    tags: Matrix
    gaps: Matrix
    widths: Matrix
    labels: Matrix  # `lower` beside `upper`
    brackets: memoryview | None = None
    projection: Matrix | None = None

    def migrated(self) -> Network:
        """The network with its weights in named heads."""
        half, hidden = self.labels.columns // 2, self.widths.columns
        spans = {"gaps": self.gaps, "widths": self.widths}
        if self.labels.has_shape(hidden + 1, 2 * half):
            spans |= {"lower": self.labels.cut(0, half), "upper": self.labels.cut(half, half)}
        if self.brackets is not None:
            spans["brackets"] = Matrix(hidden, self.brackets[:0], self.brackets, self.brackets)
        heads = {"tags": {"tags": self.tags}, "spans": spans}
        return Network(self.embeddings, self.layers, hidden, heads, self.projection)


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
    network_slope: float = 0.0  # if set, the networks' own log odds count in the confidence too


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


class ModelOf(msgspec.Struct, Generic[AnyNetwork]):
    """Networks, and grammars that share their rules (see `Rules`) and differ in their substates."""

    origin: Origin
    root: str  # the usual label at the top of a tree
    labels: list[str]  # for each symbol; empty for those that trees do not show
    rules: memoryview  # int32: parent, left and right
    weights: memoryview  # float32: each rule's, without substates
    chains: dict[int, list[str]]  # the labels inside a unary rule, from the top down
    words: Words
    networks: list[AnyNetwork]
    pruners: list[Substates]  # ever finer grammars, which only narrow the search
    grammars: list[Substates]  # those whose product chooses the tree
    blend: Blend = Blend()
    encoder: Blueprint | None = None
    fast_network: AnyNetwork | None = None  # a smaller one, for `--fast`
    classes: dict[str, list[str]] = {}  # of the heads beyond tags and spans, by their kind

    @property
    def first_tag(self) -> int:
        """The number of the first symbol that is a tag."""
        return len(self.labels) - len(self.words.priors)

    @property
    def counts(self) -> dict[str, int]:
        """How many classes of each kind the heads have."""
        own = {"tags": len(self.words.priors), "phrases": self.first_tag + 1}
        return {kind: len(names) for kind, names in self.classes.items()} | own

    def phrases(self) -> list[str]:
        """The classes of the head for spans: the symbols that are no tags, then none."""
        names, rules = [TOP, *self.labels[1 : self.first_tag - 1], GLUE], self.rules.cast("i")
        for parent, left, right in zip(rules[::3], rules[1::3], rules[2::3]):
            if left != NONE and self.labels[parent] and not self.labels[right]:
                names[right] = INNER + self.labels[parent]
        return [*names, NO_PHRASE]

    def lexicon_starts(self, grammar: Substates) -> list[int]:
        """Where each symbol's rows start in a grammar's lexicon, and where the last ones end."""
        rows = [0] * self.first_tag + [len(entries) for entries in self.words.entries]
        return [0, *accumulate(count * size for count, size in zip(rows, grammar.sizes))]


Model = ModelOf[Network]


def model_bytes(model: Model) -> bytes:
    """A model's file."""
    return pack(KIND, VERSION, model)


def read_model(stored: Stored) -> Model:
    """The model in a file, whose arrays stay in the file's pages."""
    if stored.version in (1, 2):
        old = stored.body(KIND, stored.version, ModelOf[_OldNetwork])
        model: Model = msgspec.structs.replace(old)  # type: ignore[arg-type]
        model.networks = [network.migrated() for network in old.networks]
        model.fast_network = old.fast_network.migrated() if old.fast_network else None
    else:
        model = stored.body(KIND, VERSION, Model)
    if not (
        _words_fit(model) and _blend_fits(model.blend) and rules_fit(model) and _grammars_fit(model)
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
        and len({"brackets" in network.heads["spans"] for network in model.networks}) == 1
        and (not model.fast_network or _network_fits(model, model.fast_network))
    )


def _blend_fits(blend: Blend) -> bool:
    return (
        all(0 <= power <= 3 for power in (blend.tag_power, blend.prior_power))
        and all(0 < value <= 20 for value in (blend.tag_margin, blend.span_power, blend.span_limit))
        and 0 <= blend.marginal_power <= 20
        and 0 <= blend.least_span < 1
        and all(abs(value) <= 20 for value in (*blend.calibration, blend.network_slope))
    )


def _network_fits(model: Model, network: Network) -> bool:
    brackets = network.heads.get("spans", {}).get("brackets")
    return (
        network.trunk_fits(len(model.words.features), model.encoder.width if model.encoder else 0)
        and Tags().fits(network, model.counts)
        and Spans().fits(network, model.counts, but="brackets")  # which format 1 lacks
        and (not brackets or brackets.bias is not None)
    )


def _grammars_fit(model: Model) -> bool:
    return bool(model.grammars) and all(
        len(grammar.sizes) == len(model.labels)
        and all(1 <= size <= MOST_SUBSTATES for size in grammar.sizes)
        and len(grammar.lexicon) == model.lexicon_starts(grammar)[-1] < 1 << 32
        for grammar in model.pruners + model.grammars
    )
