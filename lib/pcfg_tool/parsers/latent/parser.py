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
from typing import TYPE_CHECKING

from pcfg_tool import simd
from pcfg_tool.errors import option
from pcfg_tool.grammar.latent.model import Model, Substates
from pcfg_tool.parsers.base import MAX_MEMORY, Parse, PastLimit, Posteriors
from pcfg_tool.parsers.latent.coarse import CoarseGrammar
from pcfg_tool.parsers.latent.confidence import calibrated, phrase_posteriors
from pcfg_tool.parsers.latent.derivations import Steps, TreeBuilder, ranked
from pcfg_tool.parsers.latent.evidence import Encode, Evidence, Gather, Reader
from pcfg_tool.parsers.latent.forest_kernel import Forest

if TYPE_CHECKING:
    from pcfg_tool.parsers.latent import coarse_kernel, fine_kernel
else:
    coarse_kernel = simd.load("pcfg_tool.parsers.latent.coarse_kernel")
    fine_kernel = simd.load("pcfg_tool.parsers.latent.fine_kernel")

# The least posterior of an edge that is kept: by the unsplit grammar, and by a finer one.
COARSE_THRESHOLD = 3e-5
FINE_THRESHOLD = 1e-4
LEAST_ODDS = 0.07  # in format 1, a span whose phrases all have lower odds is left empty
# Factors on the thresholds: when pruning leaves no tree, when it leaves too few, and in haste.
RETRIES = (1, 3e-2, 1e-3, 1e-5)
WIDER, WIDEST = 1e-4, 1e-16
HASTE = 30
FLAT_WEIGHT = -1e4  # for the last resort, a tree with no phrase below its root
MOST_REPEATS = 1000  # derivations in a row that differ only in what their tree does not show


class LatentParser:
    """Parses with a trained model. Several threads may use it at once."""

    def __init__(
        self,
        model: Model,
        max_memory: int = MAX_MEMORY,
        fast: bool = False,
        encode: Encode | None = None,
    ) -> None:
        """Raise ValueError if the model's parts do not fit together.

        `fast` prunes harder and does without the grammars with substates, unless the model is of
        format 1, whose networks are too weak for that.
        """
        self.tags = frozenset(model.labels[model.first_tag :])
        self._model, self._max_memory = model, max_memory
        is_old = model.networks[0].brackets is None
        fast = fast and not is_old
        self._factor, self._least_odds = HASTE if fast else 1, LEAST_ODDS if is_old else 0
        self._wider = [WIDER] if is_old else [WIDER, WIDEST]
        networks = [model.fast_network or model.networks[0]] if fast else model.networks
        self._reader = Reader(model, networks, encode)
        self._coarse = CoarseGrammar(model)
        self._pruners = [] if fast else [_rescorer(model, each) for each in model.pruners]
        self._grammars = [] if fast else [_rescorer(model, each) for each in model.grammars]
        self._builder = TreeBuilder(model)

    def parses(
        self, words: Sequence[str], count: int | None = 1, tags: Sequence[str] = ()
    ) -> Iterator[Parse]:
        """Up to `count` trees, best first. The words keep those of `tags` that are not empty."""
        return self._search(words, count, tags)[0]

    def parses_and_posteriors(
        self, words: Sequence[str], count: int = 1, tags: Sequence[str] = ()
    ) -> tuple[list[Parse], Posteriors | None]:
        """Those trees, and how likely each phrase is."""
        parses, forest = self._search(words, count, tags, wants_posteriors=True)
        found = forest and phrase_posteriors(forest, self._builder.shown)
        return list(parses), calibrated(found, *self._model.blend.calibration) if found else None

    def _search(
        self,
        words: Sequence[str],
        count: int | None,
        tags: Sequence[str],
        wants_posteriors: bool = False,
    ) -> tuple[Iterator[Parse], Forest | None]:
        """The trees, and a forest for the posteriors."""
        room = self._max_memory - self._reader.memory_needed(len(words))
        try:
            if room <= 0:
                raise MemoryError
            gather = self._reader.read(words, tags)
            evidence, forest = self._scored_forest(gather, self._factor, room)
            best, weighed = forest and forest.best(), forest
            if wants_posteriors and self._model.blend.marginal_power:  # which leaves no doubts
                weighed = self._scored_forest(gather, self._factor, room, is_decisive=False)[1]
        except MemoryError:
            cause = f"its chart would pass the memory limit; {option('max_memory')} changes that"
            raise PastLimit(cause) from None
        if not (forest and best):
            flat = self._builder.flat(evidence.likeliest_tags(), words, tags)
            return iter([Parse(flat, FLAT_WEIGHT)]), None
        if count == 1:
            tree = self._builder.tree(best[1], evidence.tags, words, tags)
            return iter([Parse(tree, min(best[0], 0.0))]), weighed
        derivations = chain([best], self._runners_up(forest, gather, count, room))
        return islice(self._distinct(derivations, evidence, words, tags), count), weighed

    def _distinct(
        self,
        derivations: Iterator[tuple[float, Steps]],
        evidence: Evidence,
        words: Sequence[str],
        tags: Sequence[str],
    ) -> Iterator[Parse]:
        seen, ceiling, repeats = set(), 0.0, 0
        for score, steps in derivations:
            tree = self._builder.tree(steps, evidence.tags, words, tags)
            repeats += 1
            if (text := str(tree)) not in seen:
                seen.add(text)
                ceiling, repeats = min(score, ceiling), 0  # a wider search may beat the first tree
                yield Parse(tree, ceiling)
            if repeats > MOST_REPEATS:
                return

    def _runners_up(
        self, forest: Forest, gather: Gather, count: int | None, room: int
    ) -> Iterator[tuple[float, Steps]]:
        """Yield derivations in order, from a wider search if the forest has too few."""
        for factor in self._wider:
            if not count or sum(1 for _ in islice(ranked(forest), count)) == count:
                break
            with suppress(MemoryError):
                forest = self._scored_forest(gather, factor, room)[1] or forest
        yield from ranked(forest)

    def _scored_forest(
        self, gather: Gather, factor: float, room: int, is_decisive: bool = True
    ) -> tuple[Evidence, Forest | None]:
        """Prune with the thresholds times a factor, and let the grammars vote on what is left."""
        blend = self._model.blend
        by_marginals = is_decisive and blend.marginal_power > 0
        for retry in RETRIES:
            width, is_last = factor * retry, retry == RETRIES[-1]
            evidence = gather(0 if is_last else blend.least_span * width, by_marginals)
            forest, limits = Forest(room), (COARSE_THRESHOLD * width, self._least_odds * width)
            if coarse_kernel.fill_forest(forest, self._coarse, evidence, *limits):
                break
        else:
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


def _rescorer(model: Model, grammar: Substates) -> "fine_kernel.Rescorer":
    starts = array("I", model.lexicon_starts(grammar))
    return fine_kernel.Rescorer(model.rules.cast("i"), grammar, starts)
