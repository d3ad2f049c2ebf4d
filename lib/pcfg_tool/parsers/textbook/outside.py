"""Outside weights: the total weight of all that a sentence's trees can have around a phrase.

    outside(start symbol, 0, n) = 1

From the long spans to the short, each rule hands its parent's outside weight down:

    A -> B C    outside(B, i, k) += outside(A, i, j) * weight * inside(C, k, j)
                outside(C, k, j) += outside(A, i, j) * weight * inside(B, i, k)
    A -> B      outside(B, i, j) += outside(A, i, j) * weight

Inside times outside is the weight of all trees through a phrase.

>>> grammar = Grammar({("S", ("S", "S")): 0.5}, {("S", "ha"): 0.5})
>>> posteriors(grammar, ["ha", "ha", "ha"], "S")["S", 0, 2]  # it is in one of the two trees
0.5
"""

from collections import defaultdict
from collections.abc import Sequence

from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.textbook.inside import Chart, add_chains, inside
from pcfg_tool.parsers.textbook.rules import by_shape, spans


def outside(grammar: Grammar, inner: Chart, length: int, root: str) -> Chart:
    """The chart, given the inside weights of a sentence of `length` words."""
    unary, binary = by_shape(grammar)
    downwards = [(child, parent, weight) for parent, child, weight in unary]
    chart: Chart = {span: defaultdict(int) for span in inner}
    chart[0, length][root] = 1
    for start, end in reversed(spans(length)):
        cell = chart[start, end]
        add_chains(cell, downwards)
        for split in range(start + 1, end):
            for parent, left, right, weight in binary:
                chart[start, split][left] += cell[parent] * weight * inner[split, end][right]
                chart[split, end][right] += cell[parent] * weight * inner[start, split][left]
    return chart


def posteriors(
    grammar: Grammar, words: Sequence[str], root: str
) -> dict[tuple[str, int, int], float]:
    """How often the sentence's tree is expected to hold each (label, start, end), if at all."""
    inner = inside(grammar, words)
    outer = outside(grammar, inner, len(words), root)
    total = inner[0, len(words)][root]
    return {
        (label, *span): weight * outer[span][label] / total
        for span, cell in inner.items()
        for label, weight in cell.items()
        if weight and outer[span][label]
    }
