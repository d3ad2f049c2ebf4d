"""What a sentence's words say: the tags that each may have, and the odds of each phrase."""

from array import array
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from pcfg_tool import simd
from pcfg_tool.grammar.latent import spelling
from pcfg_tool.grammar.latent.model import NONE, Model, Network
from pcfg_tool.text.marks import respeller

if TYPE_CHECKING:
    from pcfg_tool.parsers.latent import network_kernel as network_kernel
else:
    network_kernel = simd.load("pcfg_tool.parsers.latent.network_kernel")

CACHED_WORDS = 50_000

Encode = Callable[[Sequence[str]], Any]  # from words to an encoder's vectors, the edges' too


class Evidence(NamedTuple):
    """A sentence as the kernels take it. A reading is a word under one of its tags."""

    firsts: "array[int]"  # where each word's readings start, the likeliest first; and their end
    tags: "array[int]"  # as symbols
    weights: "array[float]"  # P(tag | sentence) / P(tag), tempered
    entries: "array[int]"  # among the tag's in the lexicon
    odds: Any  # on each phrase: for each open span, a row for each layer of the chart
    # Each span's number among the open ones, or -1. With None all are open, and share one row.
    spans: "array[int] | None" = None

    def likeliest_tags(self) -> list[int]:
        """Each word's tag, by the networks alone."""
        return [self.tags[first] for first in self.firsts[:-1]]


# From the least probability of a span or phrase that is open, and whether to go by marginals.
Gather = Callable[[float, bool], Evidence]


class _Clues(NamedTuple):
    features: bytes
    keys: list[str]  # its entry in the lexicon is the first of these that a tag has
    is_respelled: bool


class Reader:
    """Gathers the evidence in sentences."""

    def __init__(self, model: Model, networks: list[Network], encode: Encode | None = None) -> None:
        self._model, self._networks, self._encode = model, networks, encode
        self._scorers = [network_kernel.Scorer(network) for network in networks]
        self._tags = _numbered(model.labels[model.first_tag :])
        self._features = _numbered(model.words.features)
        self._entries = [_numbered(keys) for keys in model.words.entries]
        self._rarities = [prior**-model.blend.prior_power for prior in model.words.priors]
        self._respell = respeller(frozenset(model.words.marks))
        self._clues = lru_cache(CACHED_WORDS)(self._find_clues)
        self._edge = self._clues(spelling.EDGE).features
        self._widest = max(n.layers[0].entering.columns + n.gaps.columns for n in networks)

    def memory_needed(self, length: int) -> int:
        """The bytes that reading a sentence takes, at most."""
        spans, for_each = length * (length + 1) // 2, self._networks[0].labels.columns + 7
        return 4 * (spans * for_each + 3 * (length + 2) * self._widest)

    def read(self, words: Sequence[str], tags: Sequence[str] = ()) -> Gather:
        """Run the networks, for a function that gives the evidence at some width of search.

        A word keeps a given tag, if the model knows that tag.
        """
        features, keys, are_respelled = zip(*map(self._clues, words))
        if any(are_respelled):
            features, keys, _ = zip(*map(self._clues, self._respell(words)))
        table = memoryview(b"".join((self._edge, *features, self._edge)))
        scores = network_kernel.Scores(
            self._scorers,
            table.cast("i", (len(words) + 2, len(self._edge) // 4)),
            self._encode(words) if self._encode else None,
        )
        first_tag, blend = self._model.first_tag, self._model.blend
        readings = scores.readings(
            list(keys),
            [self._tags.get(tag, NONE) for tag in tags],
            self._entries,
            self._rarities,
            first_tag,
            blend.tag_power,
            blend.tag_margin,
        )

        def evidence(threshold: float, by_marginals: bool) -> Evidence:
            power = blend.marginal_power if by_marginals else blend.span_power
            spans, odds = scores.spans(first_tag, threshold, power, blend.span_limit, by_marginals)
            return Evidence(*readings, odds, spans)

        return evidence

    def _find_clues(self, word: str) -> _Clues:
        numbers = array("i", [self._features.get(name, NONE) for name in spelling.features(word)])
        form = spelling.folded(word)
        is_respelled = not word.isalnum() and self._respell([word]) != [word]
        return _Clues(numbers.tobytes(), [form, *spelling.classes(form)], is_respelled)


def _numbered(names: list[str]) -> dict[str, int]:
    return dict(zip(names, range(len(names))))
