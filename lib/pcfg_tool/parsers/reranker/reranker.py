"""Score a sentence's candidate trees, and say which features decided."""

from collections import Counter
from collections.abc import Sequence
from itertools import repeat
from math import exp, log
from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.files.source import Source
from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.reranker.candidates import Candidates, hashed, head_finder
from pcfg_tool.parsers.reranker.model import Model
from pcfg_tool.trees.binarise import debinarise

BASE_WEIGHT = "the parser's own weight"  # as a feature's name
FURTHEST = 100.0  # a tree that is further behind the parser's best counts as this far


class Choice(NamedTuple):
    """A place in the parser's list, and the log of the tree's probability among that list."""

    place: int
    log_probability: float


def shortfalls(parses: Sequence[Parse]) -> list[float]:
    """The base feature: each log weight less the greatest."""
    best = max(parse.log_weight for parse in parses)
    return [max(parse.log_weight - best, -FURTHEST) for parse in parses]


class Reranker:
    """Takes lists of trees over the same words, with finite weights. Threads may share one."""

    def __init__(self, model: Model) -> None:
        tables = model.syntactic_heads, model.content_heads
        self._heads = head_finder(*(HeadRules(Source.of_text(table)) for table in tables))
        self._trust = model.trust
        self._weights: dict[int, float] = dict(zip(model.hashes.cast("I"), model.weights.cast("f")))

    def ranked(self, parses: Sequence[Parse]) -> list[Choice]:
        """The whole list, best first."""
        if len(parses) == 1:
            return [Choice(0, 0.0)]
        candidates, weight = self._candidates(parses), self._weights.get
        parts = [
            sum(map(weight, map(hashed, candidates.features(part)), repeat(0.0)))
            for part in candidates.parts
        ]
        productions = [sum(map(parts.__getitem__, own)) for own in candidates.productions]
        scores = [
            self._trust * shortfall + sum(map(productions.__getitem__, own))
            for own, shortfall in zip(candidates.trees, shortfalls(parses))
        ]
        best = max(scores)
        total = best + log(sum(exp(score - best) for score in scores))
        choices = [Choice(place, score - total) for place, score in enumerate(scores)]
        return sorted(choices, key=lambda choice: -choice.log_probability)

    def reranked(self, parses: Sequence[Parse]) -> list[Parse]:
        """A sentence's trees in their new order, with their new weights."""
        return [Parse(parses[place].tree, weight) for place, weight in self.ranked(parses)]

    def reasons(self, parses: Sequence[Parse], winner: int, loser: int) -> list[tuple[str, float]]:
        """What each feature adds to one tree's lead over another, the greatest share first."""
        candidates, behind = self._candidates(parses), shortfalls(parses)
        parts = list(candidates.parts)
        surplus: Counter[str] = Counter()
        for place, tally in (winner, surplus.update), (loser, surplus.subtract):
            for production in candidates.trees[place]:
                for part in candidates.productions[production]:
                    tally(candidates.features(parts[part]))
        shares = {
            name if times > 0 else f"without {name}": times * self._weights.get(hashed(name), 0)
            for name, times in surplus.items()
        }
        shares[BASE_WEIGHT] = self._trust * (behind[winner] - behind[loser])
        return sorted((pair for pair in shares.items() if pair[1]), key=lambda pair: -abs(pair[1]))

    def _candidates(self, parses: Sequence[Parse]) -> Candidates:
        return Candidates(list(debinarise(parse.tree for parse in parses)), self._heads)
