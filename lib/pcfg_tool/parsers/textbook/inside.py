"""Inside weights: the total weight of all trees of a label over a span. It is CYK with sums.

    inside(A, i, i + 1) = weight(A -> word i)
    inside(A, i, j)     = sum of weight(A -> B C) * inside(B, i, k) * inside(C, k, j), over B, C, k
                          and of weight(A -> B) * inside(B, i, j), over B

A sentence's probability is the inside weight of the start symbol over all of it.

>>> grammar = Grammar({("S", ("S", "S")): 0.5}, {("S", "ha"): 0.5})
>>> inside(grammar, ["ha", "ha", "ha"])[0, 3]["S"]  # two trees, of five rules each
0.0625
"""

from collections import defaultdict
from collections.abc import Sequence

from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.textbook.rules import Span, Unary, by_shape, spans, tags

Chart = dict[Span, defaultdict[str, float]]
_LONGEST_CHAIN = 100_000


def inside(grammar: Grammar, words: Sequence[str]) -> Chart:
    """The chart, in which a label with no tree has the weight 0."""
    unary, binary = by_shape(grammar)
    chart: Chart = {}
    for start, end in spans(len(words)):
        cell = chart[start, end] = defaultdict(int)
        if end == start + 1:
            cell.update(tags(grammar, words[start]))
        for split in range(start + 1, end):
            for parent, left, right, weight in binary:
                cell[parent] += weight * chart[start, split][left] * chart[split, end][right]
        add_chains(cell, unary)
    return chart


def add_chains(cell: defaultdict[str, float], unary: list[Unary]) -> None:
    """Add what chains of one unary rule give, then of two, and so on while that still counts."""
    added = dict(cell)
    for _ in range(_LONGEST_CHAIN):
        longer: defaultdict[str, float] = defaultdict(int)
        for parent, child, weight in unary:
            longer[parent] += weight * added.get(child, 0)
        added = {label: more for label, more in longer.items() if more * 10**17 > cell[label]}
        if not added:
            return
        for label, more in added.items():
            cell[label] += more
    raise ValueError("a cycle of unary rules makes the sum endless")
