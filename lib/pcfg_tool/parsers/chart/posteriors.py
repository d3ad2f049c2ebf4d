"""How likely each phrase of a plain grammar's tree is, by inside and outside weights."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from pcfg_tool.parsers.base import Parse, Parser, PastLimit, Posteriors
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.trees.binarise import debinarise, original_label

_NEGLIGIBLE = 1e-7


class WithPosteriors:
    """Any search finds the trees, and sums over all trees weigh their phrases."""

    def __init__(self, parser: Parser, sums: Sums) -> None:
        self._parser, self._sums = parser, sums
        self._grammar = sums.workspace.grammar
        self._visits: dict[int, float] = {}

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """The parser's trees."""
        return self._parser.parses(words, count)

    def parses_and_posteriors(
        self, words: Sequence[str], count: int = 1
    ) -> tuple[list[Parse], Posteriors | None]:
        """The trees, and for each of their phrases the probability that a tree has it."""
        parses = list(self.parses(words, count))
        try:
            _, items = self._sums.posteriors(words, _NEGLIGIBLE)
        except PastLimit:  # sums take more room than best weights
            return parses, None
        trees = debinarise(parse.tree for parse in parses)
        labels = {node.label for tree in trees for node in tree.nodes()}
        grammar = self._grammar
        found: dict[tuple[str, int, int], float] = defaultdict(float)
        for start, end, symbol, times, _, as_tag in items:
            if (label := original_label(grammar.index.label(symbol))) and label in labels:
                is_root = symbol == grammar.root and end - start == len(words)
                found[label, start, end] += (times - as_tag - is_root) / self._mean_visits(symbol)
        return parses, {phrase: min(max(share, 0.0), 1.0) for phrase, share in found.items()}

    def _mean_visits(self, symbol: int) -> float:
        """The weight of all unary ways from a symbol to itself: a cycle counts it that often."""
        if symbol not in self._visits:
            weights = {symbol: Decimal(1)}
            for source, target, weight in self._grammar.total_steps:
                if source in weights:
                    weights[target] = weights.get(target, 0) + weight * weights[source]
            self._visits[symbol] = float(weights[symbol])
        return self._visits[symbol]
