"""What the networks say of a sentence: the tags that each word may have, and each phrase's odds."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from pcfg_tool.memo import Memo
from pcfg_tool.neural.network import NONE, Network
from pcfg_tool.neural.words import Speller, network_kernel, numbered
from pcfg_tool.parsers.forest.brackets import Bracket, crossing
from pcfg_tool.parsers.forest.rules import Evidence
from pcfg_tool.parsers.span.model import Model
from pcfg_tool.text import spelling

Encode = Callable[[Sequence[str]], Any]  # from words to an encoder's vectors, the edges' too
FORCED_MARGIN = 3  # a factor on the tags' margin, as brackets may call for an unlikely tag


class Sentence(NamedTuple):
    """A sentence that the networks have read."""

    model: Model
    scores: "network_kernel.Scores"
    readings: tuple[Any, Any, Any, Any]  # the first fields of Evidence
    brackets: Sequence[Bracket]

    def evidence(self, threshold: float, by_marginals: bool) -> Evidence:
        """The spans and phrases with at least this probability, weighed by marginals or by odds."""
        blend, phrases = self.model.blend, self.model.first_tag
        power = blend.marginal_power if by_marginals else blend.span_power
        spans, odds = self.scores.spans(phrases, threshold, power, blend.span_limit, by_marginals)
        return Evidence(*self.readings, odds, spans)


class Reader:
    """Runs some of a model's networks over sentences."""

    def __init__(
        self,
        model: Model,
        networks: list[Network],
        encode: Encode | None = None,
        finds_entries: bool = True,
    ) -> None:
        """Only the grammars with substates need each reading's entry in the lexicon."""
        self._model, self._encode, self._finds_entries = model, encode, finds_entries
        self._scorers = [network_kernel.Scorer(network, "spans") for network in networks]
        self._speller = Speller(model.words.features, model.words.marks)
        self._tags = numbered(model.labels[model.first_tag :])
        self._rarities = [prior**-model.blend.prior_power for prior in model.words.priors]
        self._keys = Memo(_lexicon_keys).__getitem__
        self._widest = max(n.layers[0].entering.columns + 2 * n.hidden for n in networks)
        self._for_a_span = 2 * networks[0].heads["spans"]["upper"].columns + 7

    @cached_property
    def _entries(self) -> list[dict[str, int]]:
        return [numbered(keys) for keys in self._model.words.entries]

    def __contains__(self, word: object) -> bool:
        """Whether training met a word. Beside an encoder, only the lexicon names rare ones."""
        if word in self._speller:
            return True
        return any(spelling.folded(str(word)) in own for own in self._entries)

    def memory_needed(self, length: int) -> int:
        """The bytes that reading a sentence takes, at most."""
        return 4 * (length * (length + 1) // 2 * self._for_a_span + 3 * (length + 2) * self._widest)

    def read(
        self,
        words: Sequence[str],
        tags: Sequence[str] = (),
        brackets: Sequence[Bracket] = (),
        keeps_states: bool = False,
    ) -> Sentence:
        """Run the networks. A word keeps a given tag, if the model knows that tag."""
        spelled, model = self._speller.spelled(words), self._model
        scores = network_kernel.Scores(
            self._scorers,
            self._speller.table(spelled),
            self._encode(words) if self._encode else None,
            crossing(brackets, len(words)) if brackets else (),
            keeps_states,
        )
        readings = scores.readings(
            list(map(self._keys, spelled)) if self._finds_entries else [],
            [self._tags.get(tag, NONE) for tag in tags],
            self._entries if self._finds_entries else [],
            self._rarities,
            model.first_tag,
            model.blend.tag_power,
            model.blend.tag_margin * (FORCED_MARGIN if brackets else 1),
        )
        return Sentence(model, scores, readings, brackets)


def _lexicon_keys(word: str) -> list[str]:
    """A word's entry in the lexicon is the first of these that a tag has."""
    form = spelling.folded(word)
    return [form, *spelling.classes(form)]
