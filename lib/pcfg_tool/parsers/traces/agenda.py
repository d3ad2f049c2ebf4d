"""The deductive parser's agenda, by Knuth's algorithm on whole rules."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import count, pairwise

from pcfg_tool.grammar.rules import Child, Rule, Word
from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.traces.stream import Inference, Item

_ROUNDING = 1e-12
_Finished = dict[tuple[Child, int], dict[int, float]]  # log weights, by one end and then the other


def agenda(
    task: Task, estimates: Mapping[str, float], exhaustive: bool, lists_losers: bool = False
) -> Iterator[Inference]:
    """Each item that is taken, and those that it adds. `estimates` are A*'s, as log weights."""
    return _Deduction(task, estimates, lists_losers).steps(exhaustive)


class _Deduction:
    def __init__(self, task: Task, estimates: Mapping[str, float], lists_losers: bool) -> None:
        self._task, self._estimates, self._lists_losers = task, estimates, lists_losers
        self._users: dict[Child, list[tuple[Rule, int]]] = defaultdict(list)
        for rule in task.rules:
            for place, child in enumerate(rule[1]):
                self._users[child].append((rule, place))
        self._queue: list[tuple[float, int, Item]] = []
        self._order = count()
        self._weights: dict[Item, float] = {}
        self._from: _Finished = defaultdict(dict)
        self._up_to: _Finished = defaultdict(dict)

    def steps(self, exhaustive: bool) -> Iterator[Inference]:
        """Until the start symbol covers the sentence, or else until the agenda is empty."""
        rules, start, sentence, _ = self._task
        for position, word in enumerate(sentence):
            yield from self._finish(Item(word, position, position + 1), 0.0)
        for rule in (rule for rule in rules if not rule[1]):
            for position in range(len(sentence) + 1):
                yield from self._offer(rule, (position,), 0.0)
        while self._queue:
            if not self._is_finished(item := heappop(self._queue)[2]):
                yield Inference("take", item, self._weights[item])
                if item == (start, 0, len(sentence)) and not exhaustive:
                    return
                yield from self._finish(item, self._weights[item])

    def _is_finished(self, item: Item) -> bool:
        return item.end in self._from[item.symbol, item.start]

    def _finish(self, item: Item, weight: float) -> Iterator[Inference]:
        symbol, start, end = item
        self._from[symbol, start][end] = self._up_to[symbol, end][start] = weight
        for rule, place in self._users[symbol]:
            starts = _reach(self._up_to, reversed(rule[1][:place]), start)
            ends = _reach(self._from, rule[1][place + 1 :], end)
            for before, left in starts:
                for after, right in ends:
                    yield from self._offer(rule, left[::-1] + right, before + weight + after)

    def _offer(self, rule: Rule, fenceposts: tuple[int, ...], below: float) -> Iterator[Inference]:
        item, own = Item(rule[0], fenceposts[0], fenceposts[-1]), math.log(self._task.rules[rule])
        weight, known = below + own, self._weights.get(item, -math.inf)
        if (priority := weight + self._estimates.get(rule[0], 0.0)) == -math.inf:
            return
        if weight > known + _ROUNDING and not self._is_finished(item):
            action = "raise" if item in self._weights else "add"
            self._weights[item] = weight
            heappush(self._queue, (-priority, next(self._order), item))
        elif self._lists_losers:
            action = "lose" if weight < known - _ROUNDING else "tie"
        else:
            return
        parts = tuple(Item(child, *span) for child, span in zip(rule[1], pairwise(fenceposts)))
        factors = own, *(self._weights[p] for p in parts if not isinstance(p.symbol, Word))
        yield Inference(action, item, self._weights[item], rule, parts, factors, weight)


def _reach(
    finished: _Finished, row: Iterable[Child], at: int
) -> list[tuple[float, tuple[int, ...]]]:
    """For each position that a row of finished items can reach, its best weight and fenceposts."""
    reach: dict[int, tuple[float, tuple[int, ...]]] = {at: (0.0, (at,))}
    for child in row:
        earlier, reach = reach, {}
        for near, (so_far, fenceposts) in earlier.items():
            for far, weight in finished.get((child, near), {}).items():
                if far not in reach or so_far + weight > reach[far][0]:
                    reach[far] = so_far + weight, (*fenceposts, far)
    return list(reach.values())
