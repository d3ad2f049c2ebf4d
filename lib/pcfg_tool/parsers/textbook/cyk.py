"""CYK: the best tree of each label over each span, from the short spans to the long.

    best(A, i, i + 1) = weight(A -> word i)
    best(A, i, j)     = max of weight(A -> B C) * best(B, i, k) * best(C, k, j), over B, C and k
                        and of weight(A -> B) * best(B, i, j), over B

>>> grammar = Grammar({("S", ("S", "S")): 0.5}, {("S", "ha"): 0.5})
>>> cyk(grammar, ["ha", "ha"])[0, 2]["S"]
Best(weight=0.125, tree=<Tree (S (S ha) (S ha))>)
"""

from collections.abc import Sequence
from typing import NamedTuple

from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.textbook.rules import Span, by_shape, spans, tags
from pcfg_tool.trees import Tree


class Best(NamedTuple):
    """A tree, and the product of its rules' weights."""

    weight: float
    tree: Tree


def cyk(grammar: Grammar, words: Sequence[str]) -> dict[Span, dict[str, Best]]:
    """The chart. No cycle of unary rules may weigh more than 1."""
    unary, binary = by_shape(grammar)
    chart: dict[Span, dict[str, Best]] = {}
    for start, end in spans(len(words)):
        cell = chart[start, end] = {}
        if end == start + 1:
            for tag, weight in tags(grammar, words[start]).items():
                _keep_better(cell, weight, Tree(tag, words[start]))
        for split in range(start + 1, end):
            for parent, left, right, weight in binary:
                first, second = chart[start, split].get(left), chart[split, end].get(right)
                if first and second:
                    tree = Tree(parent, [first.tree, second.tree])
                    _keep_better(cell, weight * first.weight * second.weight, tree)
        for _ in unary:  # a best chain uses no rule twice, so this many rounds find it
            for parent, child, weight in unary:
                if below := cell.get(child):
                    _keep_better(cell, weight * below.weight, Tree(parent, below.tree))
    return chart


def _keep_better(cell: dict[str, Best], weight: float, tree: Tree) -> None:
    if weight > (cell[tree.label].weight if tree.label in cell else 0):
        cell[tree.label] = Best(weight, tree)
