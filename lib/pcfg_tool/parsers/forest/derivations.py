"""A forest's derivations in order of score, and the trees that they stand for."""

import heapq
from collections.abc import Iterator, Sequence
from itertools import count, zip_longest
from typing import Any

from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.forest.rules import NONE, Rules
from pcfg_tool.parsers.forest.tree_kernel import built
from pcfg_tool.trees import Tree

SKIP, WORD = -1, -2  # in place of a rule, as in forest_kernel.pxd

Steps = list[tuple[int, int]]  # each edge's rule and right child; parents first, then left to right
_Choice = tuple[float, int, int, int]  # the best score through an edge, its rule and its children


def ranked(forest: Forest) -> Iterator[tuple[float, Steps]]:
    """Yield every derivation, best first.

    A derivation is finished with each item's best edge. Wherever it takes an edge, the same
    beginning with the next best edge joins the queue.
    """
    choices = _choices(forest)
    order = count()
    queue: list[tuple[float, int, Steps, int, int, Any]] = [
        (-choices[0][0][0], 0, [], 0, 0, (0, None))
    ]
    while queue:
        cost, _, earlier, shared, rank, waiting = heapq.heappop(queue)
        steps = earlier[:shared]
        while waiting:
            edges = choices[waiting[0]]
            score, rule, left, right = edges[rank]
            if rank + 1 < len(edges):
                dearer = cost + (score - edges[rank + 1][0])
                heapq.heappush(queue, (dearer, next(order), steps, len(steps), rank + 1, waiting))
            steps.append((rule, right))
            rank, waiting = 0, waiting[1]
            if rule != WORD:
                waiting = (right, waiting)
            if left != NONE:
                waiting = (left, waiting)
        yield -cost, steps


def _choices(forest: Forest) -> list[list[_Choice]]:
    """List each item's edges, best first."""
    choices: list[list[_Choice]] = [[] for _ in range(forest.item_count)]
    best = [-float("inf")] * forest.item_count
    for parent, left, right, rule, score in reversed(forest.listed()):
        score += 0 if left == NONE else best[left]
        score += 0 if rule == WORD else best[right]
        best[parent] = max(best[parent], score)
        choices[parent].append((score, rule, left, right))
    for edges in choices:
        edges.reverse()  # so that ties fall as in `Forest.best`
        edges.sort(key=lambda edge: -edge[0])
    return choices


class TreeBuilder:
    """Turns derivations into trees in the treebank's own labels."""

    def __init__(self, model: Rules) -> None:
        rules = model.rules.cast("i")
        self._labels, self._root = model.labels, model.root
        self._is_binary = [left != NONE for left in rules[1::3]]
        self.shown = [  # each rule's labels, from the bottom up
            [
                label
                for label in (*reversed(model.chains.get(rule, ())), model.labels[parent])
                if label
            ]
            for rule, parent in enumerate(rules[::3])
        ]

    def tree(
        self, steps: Steps, reading_tags: Sequence[int], words: Sequence[str], tags: Sequence[str]
    ) -> Tree:
        """A word's tag in `tags`, unless empty, is the one shown."""
        return built(steps, self.shown, self._is_binary, self._labels, reading_tags, words, tags)

    def flat(self, symbols: Sequence[int], words: Sequence[str], tags: Sequence[str]) -> Tree:
        """Put the words, each under its tag's symbol, straight under the usual root."""
        shown = [tag or self._labels[symbol] for symbol, tag in zip_longest(symbols, tags)]
        return Tree(self._root, [Tree(tag, [word]) for tag, word in zip(shown, words)])
