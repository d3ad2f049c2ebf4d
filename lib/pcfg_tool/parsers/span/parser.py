"""Coarse-to-fine parsing with max-rule decoding (Petrov and Klein 2007, Petrov 2010).

The networks close the spans that are unlikely. The unsplit grammar fills a chart with the rest, and
leaves a forest of its likely edges. Finer grammars thin the forest out. Each of the final grammars
then gives every edge a posterior, and the tree with the greatest product of them wins. Its log
weight is the logarithm of that product, averaged over the grammars.
"""

from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from pcfg_tool import simd
from pcfg_tool.grammar.latent.substates import Substates
from pcfg_tool.neural.words import numbered
from pcfg_tool.parsers.base import MAX_MEMORY, Parse, Posteriors
from pcfg_tool.parsers.forest.brackets import Bracket
from pcfg_tool.parsers.forest.derivations import Steps, ranked
from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.forest.rules import Evidence
from pcfg_tool.parsers.forest.search import Search, past_memory
from pcfg_tool.parsers.forest.tree_kernel import phrase_posteriors
from pcfg_tool.parsers.span.confidence_kernel import calibrated, network_posteriors
from pcfg_tool.parsers.span.evidence import Encode, Reader, Sentence
from pcfg_tool.parsers.span.model import Model

if TYPE_CHECKING:
    from pcfg_tool.parsers.span import fine_kernel
else:
    fine_kernel = simd.load("pcfg_tool.parsers.span.fine_kernel")

# The least posterior of an edge that is kept: by the unsplit grammar, and by a finer one.
COARSE_THRESHOLD = 3e-5
FINE_THRESHOLD = 1e-4
LEAST_ODDS = 0.07  # in format 1, a span whose phrases all have lower odds is left empty
# Factors on the thresholds: when pruning leaves no tree, when it leaves too few, and in haste.
RETRIES = (1, 3e-2, 1e-3, 1e-5)
WIDER, WIDEST = 1e-4, 1e-16
HASTE = 30
MOST_CLOSED = 0.15  # to close likelier spans would cost more in retries than it saves
FORCED = 1e-2  # and under brackets, which may call for unlikely labels
FLAT_WEIGHT = -1e4  # for the last resort, a tree with no phrase below its root


class Analysis(NamedTuple):
    """What the search made of a sentence."""

    parses: Iterator[Parse]
    sentence: Sentence
    forest: Forest | None


class SpanParser:
    """Parses with a trained model. Several threads may use it at once."""

    def __init__(
        self,
        model: Model,
        max_memory: int = MAX_MEMORY,
        fast: bool = False,
        encode: Encode | None = None,
        functions: bool = False,
    ) -> None:
        """Raise ValueError if the model's parts do not fit together.

        `fast` prunes harder and does without the grammars with substates, unless the model is of
        format 1, whose networks are too weak for that. `functions` adds function tags.
        """
        self.tags = frozenset(model.labels[model.first_tag :])
        self._model, self._max_memory = model, max_memory
        is_old = "brackets" not in model.networks[0].heads["spans"]
        fast = fast and not is_old
        self._factor, self._least_odds = HASTE if fast else 1, LEAST_ODDS if is_old else 0
        self._wider = [WIDER] if is_old else [WIDER, WIDEST]
        networks = [model.fast_network or model.networks[0]] if fast else model.networks
        self._reader = Reader(model, networks, encode, finds_entries=not fast)
        self.vocabulary = self._reader
        self._search = Search(model, RETRIES)
        self._pruners = [] if fast else [_rescorer(model, each) for each in model.pruners]
        self._grammars = [] if fast else [_rescorer(model, each) for each in model.grammars]
        self._phrases = numbered(model.labels[: model.first_tag])
        self._labeller = None
        if functions:
            from pcfg_tool.parsers.span.functions import Labeller  # which needs numpy

            self._labeller = Labeller(model, networks)

    def parses(
        self,
        words: Sequence[str],
        count: int | None = 1,
        tags: Sequence[str] = (),
        brackets: Sequence[Bracket] = (),
    ) -> Iterator[Parse]:
        """Up to `count` trees, best first, with the brackets and the tags that are not empty."""
        return self.analysis(words, count, tags, brackets).parses

    def parses_and_posteriors(
        self,
        words: Sequence[str],
        count: int = 1,
        tags: Sequence[str] = (),
        brackets: Sequence[Bracket] = (),
    ) -> tuple[list[Parse], Posteriors | None]:
        """What `parses` gives, and how likely each of their phrases is."""
        parses, found, own = self.raw_posteriors(words, count, tags, brackets)
        blend = self._model.blend
        posteriors = calibrated(found, *blend.calibration, own, blend.network_slope)
        if self._labeller and posteriors:
            posteriors = self._labeller.posteriors(posteriors, [parse.tree for parse in parses])
        return parses, posteriors or None

    def raw_posteriors(
        self,
        words: Sequence[str],
        count: int = 1,
        tags: Sequence[str] = (),
        brackets: Sequence[Bracket] = (),
    ) -> tuple[list[Parse], Posteriors, Posteriors]:
        """The trees; and what a confidence is fitted to: the forest's posteriors, the networks'."""
        trees, sentence, forest = self.analysis(words, count, tags, brackets)
        parses, blend = list(trees), self._model.blend
        if forest and blend.marginal_power and not blend.network_slope:  # which leaves no doubts
            try:
                forest = self._scored_forest(sentence, self._factor, is_decisive=False)[1]
            except MemoryError:
                raise past_memory() from None
        found = phrase_posteriors(forest, self._search.builder.shown) if forest else {}
        if not (found and blend.network_slope):
            return parses, found, {}
        shown, none = [parse.tree for parse in parses], self._model.first_tag
        return parses, found, network_posteriors(sentence.scores, shown, self._phrases, none)

    def analysis(
        self,
        words: Sequence[str],
        count: int | None = 1,
        tags: Sequence[str] = (),
        brackets: Sequence[Bracket] = (),
    ) -> Analysis:
        """The trees of `parses`, with what they came from."""
        try:
            if self._reader.memory_needed(len(words)) >= self._max_memory:
                raise MemoryError
            sentence = self._reader.read(words, tags, brackets, bool(self._labeller))
            evidence, forest = self._scored_forest(sentence, self._factor)
            best = forest and forest.best()
        except MemoryError:
            raise past_memory() from None
        if forest and best:
            derivations = chain([best], self._runners_up(forest, sentence, count))
            trees = self._search.trees(derivations, evidence, words, tags, brackets)
            parses = _falling(islice(trees, count))
        else:
            parses = iter([Parse(self._search.flat(evidence, words, tags, brackets), FLAT_WEIGHT)])
        if labeller := self._labeller:
            parses = (Parse(labeller.labelled(tree, sentence), weight) for tree, weight in parses)
        return Analysis(parses, sentence, forest)

    def _runners_up(
        self, forest: Forest, sentence: Sentence, count: int | None
    ) -> Iterator[tuple[float, Steps]]:
        """Yield derivations in order, from a wider search if the forest has too few."""
        for factor in self._wider:
            if not count or sum(1 for _ in islice(ranked(forest), count)) == count:
                break
            with suppress(MemoryError):
                forest = self._scored_forest(sentence, factor)[1] or forest
        yield from ranked(forest)

    def _scored_forest(
        self, sentence: Sentence, factor: float, is_decisive: bool = True
    ) -> tuple[Evidence, Forest | None]:
        """Prune with the thresholds times a factor, and let the grammars vote on what is left."""
        blend = self._model.blend
        factor = min(factor, FORCED) if sentence.brackets else factor

        def pruned(retry: float) -> tuple[Evidence, float, float]:
            width = factor * retry
            least_span = 0 if retry == RETRIES[-1] else min(blend.least_span * width, MOST_CLOSED)
            evidence = sentence.evidence(least_span, is_decisive and blend.marginal_power > 0)
            return evidence, COARSE_THRESHOLD * width, self._least_odds * width

        room = self._max_memory - self._reader.memory_needed(len(sentence.readings[0]) - 1)
        evidence, forest = self._search.forest(pruned, room, sentence.brackets)
        if not forest:
            return evidence, None
        for pruner in self._pruners if factor > WIDEST else ():  # they round such posteriors to 0
            if pruner.rescore(forest, evidence):
                forest.prune(FINE_THRESHOLD * factor)
        for grammar in self._grammars:
            grammar.rescore(forest, evidence)  # one that has no tree repeats the last posteriors
            forest.vote(1 / len(self._grammars))
        if not self._grammars:
            forest.vote(1)
        return evidence, forest


def _falling(parses: Iterator[Parse]) -> Iterator[Parse]:
    """A wider search may beat the first tree, but weights must not rise."""
    ceiling = 0.0
    for tree, weight in parses:
        ceiling = min(weight, ceiling)
        yield Parse(tree, ceiling)


def _rescorer(model: Model, grammar: Substates) -> "fine_kernel.Rescorer":
    starts = array("I", model.lexicon_starts(grammar))
    return fine_kernel.Rescorer(model.rules.cast("i"), grammar, starts)
