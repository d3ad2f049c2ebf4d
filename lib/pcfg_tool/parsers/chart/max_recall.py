"""The tree with the most expected correct brackets (Goodman 1996), balanced for F1.

Each bracket earns its probability less a fixed price, which keeps out the guesses that would cost
more precision than they gain recall. The best brackets that do not cross make the tree. It has the
labels from before binarising, and need not be one that the grammar derives.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.chart.cyk import Expected
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import original_label
from pcfg_tool.trees.clean import bare_label

# A bracket raises the expected F1 if its probability is above half of that F1.
PRICE = 0.38
_NEGLIGIBLE = 1e-3
_NEGLIGIBLE_IF_FAST = 1e-2

Span = tuple[int, int]


class Bracket(NamedTuple):
    """A label over some span."""

    height: float  # how likely it is to be its span's topmost
    label: str
    probability: float


class MaxRecallParser:
    """Gives one tree, with the sentence's total weight."""

    def __init__(self, sums: Sums, fast: bool = False) -> None:
        self.workspace = sums.workspace
        self._sums = sums
        self._negligible = _NEGLIGIBLE_IF_FAST if fast else _NEGLIGIBLE
        self._label = self.workspace.grammar.index.label
        self._phrase_labels: dict[int, tuple[str, str]] = {}

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """The one tree, whatever `count` is."""
        total, items = self._sums.posteriors(words, self._negligible)
        brackets = self._brackets(items, len(words))
        gains = {span: sum(b.probability - PRICE for b in own) for span, own in brackets.items()}
        # What begins at each position, as (its end, the trees or the word).
        parts: list[tuple[int, list[Tree | str]]] = [
            (at + 1, [Tree(tag, [word]) if tag else word])
            for at, (word, tag) in enumerate(zip(words, self._tags(items, len(words))))
        ]
        for start, end in best_nesting(gains):
            children = _parts_between(parts, start, end)
            for bracket in sorted(brackets[start, end]):
                children = [Tree(bracket.label, children)]
            parts[start] = end, children
        root = self._label(self.workspace.root)
        root, children = original_label(root) or root, _parts_between(parts, 0, len(words))
        if len(words) == 1 and children == [Tree(root, words)]:  # the root is the word's tag
            children = list(words)
        yield Parse(Tree(root, children), total)

    def _tags(self, items: list[Expected], length: int) -> list[str]:
        """Each word's likeliest tag; empty for a word that stands among a rule's children."""
        chances: list[dict[str, float]] = [defaultdict(float) for _ in range(length)]
        for start, _, symbol, _, _, as_tag in items:
            if as_tag:
                chances[start][self._label(symbol)] += as_tag
        return [max(own, key=own.__getitem__, default="") for own in chances]

    def _brackets(self, items: list[Expected], length: int) -> dict[Span, list[Bracket]]:
        """The brackets worth their price. NP-SBJ and NP, equal in scoring, pool their chances."""
        keyed = []
        chances: dict[tuple[int, int, str], float] = defaultdict(float)
        for item in items:
            label, bare = self._phrase_labels.get(item[2]) or self._phrase_label(item[2])
            if label:
                chances[key := (item[0], item[1], bare)] += item[3]
                keyed.append((key, label, item))
        pools: dict[tuple[int, int, str], dict[str, float]] = defaultdict(dict)
        topmost: dict[tuple[int, int, str], float] = defaultdict(float)
        for key, label, (start, end, symbol, times, on_top, as_tag) in keyed:
            if chances[key] > PRICE:
                is_root = symbol == self.workspace.root and end - start == length
                pools[key][label] = pools[key].get(label, 0) + times - as_tag - is_root
                topmost[key] += on_top - is_root
        brackets = defaultdict(list)
        for (start, end, bare), pool in pools.items():
            if (times := sum(pool.values())) > PRICE:
                label = max(pool, key=pool.__getitem__)
                height = topmost[start, end, bare] / times
                brackets[start, end].append(Bracket(height, label, min(times, 1.0)))
        return brackets

    def _phrase_label(self, symbol: int) -> tuple[str, str]:
        """The label from before binarising, if there is one, and that without its functions."""
        label = original_label(self._label(symbol)) or ""
        return self._phrase_labels.setdefault(symbol, (label, label and bare_label(label)))


def best_nesting(gains: dict[Span, float]) -> list[Span]:
    """The spans with the greatest total gain of which no two cross, inner ones first."""
    ending_at: dict[int, list[tuple[int, float, list[Span]]]] = defaultdict(list)

    def best_within(start: int, end: int) -> tuple[float, list[Span]]:
        best: list[tuple[float, list[Span]]] = [(0.0, [])]
        for right in range(start + 1, end + 1):
            best.append(best[-1])
            for left, gain, spans in ending_at[right]:
                if left >= start and best[left - start][0] + gain > best[-1][0]:
                    best[-1] = best[left - start][0] + gain, best[left - start][1] + spans
        return best[-1]

    for start, end in sorted(gains, key=lambda span: (span[1] - span[0], span)):
        gain, spans = best_within(start, end)
        ending_at[end].append((start, gain + gains[start, end], [*spans, (start, end)]))
    return best_within(0, max((end for _, end in gains), default=0))[1]


def _parts_between(
    parts: list[tuple[int, list[Tree | str]]], start: int, end: int
) -> list[Tree | str]:
    children: list[Tree | str] = []
    while start < end:
        start, trees = parts[start]
        children += trees
    return children
