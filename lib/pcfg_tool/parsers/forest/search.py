"""From a sentence's evidence to a forest, and from a forest's derivations to distinct trees."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING

from pcfg_tool import simd
from pcfg_tool.errors import option
from pcfg_tool.parsers.base import Parse, PastLimit
from pcfg_tool.parsers.forest.brackets import Bracket, Forcer
from pcfg_tool.parsers.forest.coarse import CoarseGrammar
from pcfg_tool.parsers.forest.derivations import Steps, TreeBuilder
from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.forest.rules import Evidence, Rules
from pcfg_tool.trees import Tree

if TYPE_CHECKING:
    from pcfg_tool.parsers.forest import coarse_kernel
else:
    coarse_kernel = simd.load("pcfg_tool.parsers.forest.coarse_kernel")

MOST_REPEATS = 1000  # derivations in a row that differ only in what their tree does not show

# From a factor on the thresholds: the evidence, and the least posterior and odds that are kept.
Pruned = Callable[[float], tuple[Evidence, float, float]]


def past_memory() -> PastLimit:
    """The refusal for a MemoryError of a forest."""
    return PastLimit(f"its chart would pass the memory limit; {option('max_memory')} changes that")


class Search:
    """The first and the last step of coarse-to-fine parsing. Threads may share one."""

    def __init__(self, model: Rules, retries: Sequence[float]) -> None:
        """`retries` are ever smaller factors on the thresholds, for when they leave no tree."""
        self.builder, self._retries = TreeBuilder(model), retries
        self._coarse, self._forcer = CoarseGrammar(model), Forcer(model)

    def forest(
        self, pruned: Pruned, room: int, brackets: Sequence[Bracket] = ()
    ) -> tuple[Evidence, Forest | None]:
        """The likely edges under the unsplit grammar, in so many bytes or else MemoryError."""
        for is_strict, retry in product([True, False] if brackets else [True], self._retries):
            evidence, least, least_odds = pruned(retry)
            forest, length = Forest(room), len(evidence.firsts) - 1
            forced = self._forcer.forced(brackets, length, is_strict) if brackets else None
            if coarse_kernel.fill_forest(forest, self._coarse, evidence, least, least_odds, forced):
                return evidence, forest
        return evidence, None

    def trees(
        self,
        derivations: Iterable[tuple[float, Steps]],
        evidence: Evidence,
        words: Sequence[str],
        tags: Sequence[str],
        brackets: Sequence[Bracket] = (),
    ) -> Iterator[Parse]:
        """The derivations' trees, each once."""
        seen: set[str] = set()
        repeats = 0
        for score, steps in derivations:
            tree = self.builder.tree(steps, evidence.tags, words, tags)
            tree = self._forcer.imposed(tree, brackets) if brackets else tree
            repeats += 1
            if not seen or str(tree) not in seen:
                yield Parse(tree, score)
                seen.add(str(tree))
                repeats = 0
            if repeats > MOST_REPEATS:
                return

    def flat(
        self,
        evidence: Evidence,
        words: Sequence[str],
        tags: Sequence[str],
        brackets: Sequence[Bracket] = (),
    ) -> Tree:
        """The last resort: each word under its likeliest tag, straight under the root."""
        symbols = [evidence.tags[first] for first in evidence.firsts[:-1]]
        return self._forcer.imposed(self.builder.flat(symbols, words, tags), brackets)
