"""Coarse-to-fine parsing with max-rule decoding (Petrov and Klein 2007, Petrov 2010).

The unsplit grammar fills a chart and leaves a forest of its likely edges. Finer grammars thin the
forest out. Each of the final grammars then gives every edge a posterior, and the tree with the
greatest product of them wins. Its log weight is the logarithm of that product, averaged over the
grammars.
"""

from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import TYPE_CHECKING

from pcfg_tool import simd
from pcfg_tool.errors import option
from pcfg_tool.files.stored import Stored
from pcfg_tool.grammar.latent.model import Model, Substates, read_model
from pcfg_tool.parsers.base import MAX_MEMORY, Parse, PastLimit
from pcfg_tool.parsers.latent.coarse import CoarseGrammar
from pcfg_tool.parsers.latent.derivations import Steps, TreeBuilder, ranked
from pcfg_tool.parsers.latent.evidence import Evidence, Reader
from pcfg_tool.parsers.latent.forest_kernel import Forest
from pcfg_tool.parsers.latent.network import memory_needed

if TYPE_CHECKING:
    from pcfg_tool.parsers.latent import coarse_kernel, fine_kernel
else:
    coarse_kernel = simd.load("pcfg_tool.parsers.latent.coarse_kernel")
    fine_kernel = simd.load("pcfg_tool.parsers.latent.fine_kernel")

# The least posterior of an edge that is kept: by the unsplit grammar, and by a finer one.
COARSE_THRESHOLD = 3e-5
FINE_THRESHOLD = 1e-4
LEAST_ODDS = 0.07  # a span whose phrases all have lower odds is left empty
# Factors on the thresholds: for when pruning leaves no tree, and for when it leaves too few.
RETRIES = (1, 3e-2, 1e-3, 1e-5)
WIDER = 1e-4
FLAT_WEIGHT = -1e4  # for the last resort, a tree with no phrase below its root
MOST_REPEATS = 1000  # derivations in a row that differ only in what their tree does not show
_TOO_LARGE = "its chart would pass the memory limit; {} changes that"


class LatentParser:
    """Parses with a trained model. Several threads may use it at once."""

    def __init__(self, model: Model, max_memory: int = MAX_MEMORY) -> None:
        """Raise ValueError if the model's parts do not fit together."""
        self.tags = frozenset(model.labels[model.first_tag :])
        self._model, self._max_memory = model, max_memory
        self._reader = Reader(model)
        self._coarse = CoarseGrammar(model)
        self._pruners = [_rescorer(model, grammar) for grammar in model.pruners]
        self._grammars = [_rescorer(model, grammar) for grammar in model.grammars]
        self._builder = TreeBuilder(model)

    @classmethod
    def of_stored(cls, stored: Stored, max_memory: int = MAX_MEMORY) -> "LatentParser":
        """Use an opened model file; InputError if it is none, or damaged."""
        try:
            return cls(read_model(stored), max_memory)
        except ValueError as error:
            raise stored.damaged() from error

    def parses(
        self, words: Sequence[str], count: int | None = 1, tags: Sequence[str] = ()
    ) -> Iterator[Parse]:
        """Up to `count` trees, best first. The words keep those of `tags` that are not empty."""
        room = self._max_memory - memory_needed(self._model, len(words))
        try:
            if room <= 0:
                raise MemoryError
            evidence = self._reader.evidence(words, tags)
            forest = self._scored_forest(evidence, 1, room)
            best = forest and forest.best()
        except MemoryError:
            raise PastLimit(_TOO_LARGE.format(option("max_memory"))) from None
        if not (forest and best):
            yield Parse(self._builder.flat(evidence.likeliest_tags(), words, tags), FLAT_WEIGHT)
            return
        seen, ceiling, repeats = set(), 0.0, 0
        for score, steps in chain([best], self._runners_up(forest, evidence, count, room)):
            tree = self._builder.tree(steps, evidence.tags, words, tags)
            repeats += 1
            if (text := str(tree)) not in seen:
                seen.add(text)
                ceiling, repeats = min(score, ceiling), 0  # a wider search may beat the first tree
                yield Parse(tree, ceiling)
            if len(seen) == count or repeats > MOST_REPEATS:
                return

    def _runners_up(
        self, forest: Forest, evidence: Evidence, count: int | None, room: int
    ) -> Iterator[tuple[float, Steps]]:
        """Yield derivations in order, from a wider search if the forest has too few."""
        if count and sum(1 for _ in islice(ranked(forest), count)) < count:
            with suppress(MemoryError):
                forest = self._scored_forest(evidence, WIDER, room) or forest
        yield from ranked(forest)

    def _scored_forest(self, evidence: Evidence, factor: float, room: int) -> Forest | None:
        """Prune with the thresholds times a factor, and let the grammars vote on what is left."""
        for retry in RETRIES:
            forest = Forest(room)
            limits = COARSE_THRESHOLD * factor * retry, LEAST_ODDS * factor * retry
            if coarse_kernel.fill_forest(forest, self._coarse, evidence, *limits):
                break
        else:
            return None
        for pruner in self._pruners:
            if pruner.rescore(forest, evidence):
                forest.prune(FINE_THRESHOLD * factor)
        for grammar in self._grammars:
            grammar.rescore(forest, evidence)  # one that has no tree repeats the last posteriors
            forest.vote(1 / len(self._grammars))
        return forest


def _rescorer(model: Model, grammar: Substates) -> "fine_kernel.Rescorer":
    starts = array("I", model.lexicon_starts(grammar))
    return fine_kernel.Rescorer(model.rules.cast("i"), grammar, starts)
