"""The deductive parser's agenda, by Knuth's algorithm on whole rules."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from heapq import heappop, heappush
from itertools import count

from pcfg_tool.grammar.rules import Child, Rule, show_child, show_rule
from pcfg_tool.parsers.plain import Task

_Item = tuple[Child, int, int]
_Reach = dict[int, float]  # the best log weight by far end


def agenda(task: Task, estimates: Mapping[str, float], exhaustive: bool) -> Iterator[str]:
    """Each item that is taken, and those that it adds. `estimates` are A*'s, as log weights."""
    return _Deduction(task, estimates).lines(exhaustive)


class _Deduction:
    def __init__(self, task: Task, estimates: Mapping[str, float]) -> None:
        self._task, self._estimates = task, estimates
        self._users: dict[Child, list[tuple[Rule, int]]] = defaultdict(list)
        for rule in task.rules:
            for place, child in enumerate(rule[1]):
                self._users[child].append((rule, place))
        self._queue: list[tuple[float, int, _Item]] = []
        self._order = count()
        self._pending: dict[_Item, float] = {}
        self._from: dict[tuple[Child, int], _Reach] = defaultdict(dict)
        self._up_to: dict[tuple[Child, int], _Reach] = defaultdict(dict)

    def lines(self, exhaustive: bool) -> Iterator[str]:
        """Until the start symbol covers the sentence, or else until the agenda is empty."""
        rules, start, sentence = self._task
        yield "start"
        for position, word in enumerate(sentence):
            yield from self._finish((word, position, position + 1), 0.0)
        for rule in (rule for rule in rules if not rule[1]):
            for position in range(len(sentence) + 1):
                yield from self._offer(rule, position, position, 0.0)
        while self._queue:
            if (item := heappop(self._queue)[2]) in self._pending:
                weight = self._pending.pop(item)
                yield f"take {_shown(item, weight):<33} {len(self._pending)} left on the agenda"
                if item == (start, 0, len(sentence)) and not exhaustive:
                    return
                yield from self._finish(item, weight)

    def _finish(self, item: _Item, weight: float) -> Iterator[str]:
        symbol, start, end = item
        self._from[symbol, start][end] = self._up_to[symbol, end][start] = weight
        for rule, place in self._users[symbol]:
            starts = _reach(self._up_to, reversed(rule[1][:place]), start)
            ends = _reach(self._from, rule[1][place + 1 :], end)
            for first, before in starts.items():
                for last, after in ends.items():
                    yield from self._offer(rule, first, last, before + weight + after)

    def _offer(self, rule: Rule, start: int, end: int, below: float) -> Iterator[str]:
        item, weight = (rule[0], start, end), below + math.log(self._task.rules[rule])
        priority = weight + self._estimates.get(rule[0], 0.0)
        is_better = weight > self._pending.get(item, -math.inf) + 1e-12
        if is_better and priority > -math.inf and end not in self._from[rule[0], start]:
            verb = "raise" if item in self._pending else "add"
            self._pending[item] = weight
            heappush(self._queue, (-priority, next(self._order), item))
            yield f"  {verb:<5} {_shown(item, weight):<30} by {show_rule(*rule)}"


def _reach(finished: Mapping[tuple[Child, int], _Reach], row: Iterable[Child], at: int) -> _Reach:
    """How far a row of finished items can stretch from a position."""
    reach = {at: 0.0}
    for child in row:
        earlier, reach = reach, {}
        for near, so_far in earlier.items():
            for far, weight in finished.get((child, near), {}).items():
                reach[far] = max(so_far + weight, reach.get(far, -math.inf))
    return reach


def _shown(item: _Item, log_weight: float) -> str:
    return f"{show_child(item[0])} [{item[1]},{item[2]}] {math.exp(log_weight):.4g}"
