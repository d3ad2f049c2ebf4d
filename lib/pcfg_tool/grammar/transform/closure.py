"""Follow all chains and cycles of unary rules within a span, by a fixed list of steps.

A span's scores solve `x = found + lifts * x`. Gaussian elimination solves that in any semiring, and
records its moves as steps `x[target] += weight * x[source]`, which a kernel replays for each span.
"""

import math
import operator
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.tables import ABSENT, CHOICE, Tables

if TYPE_CHECKING:
    from decimal import Decimal

    Number = TypeVar("Number", float, Decimal)  # a Decimal's range holds any product of weights
else:
    Number = TypeVar("Number")  # naming Decimal, even in quotes, would slow every start

Weight = TypeVar("Weight")
Lifts = dict[tuple[int, int], float]
Step = tuple[int, int, float]
_ROUNDING = 1e-9


class _Semiring(NamedTuple, Generic[Weight]):
    plus: Callable[[Weight, Weight], Weight]
    times: Callable[[Weight, Weight], Weight]
    # The weight of going round a symbol's cycle at least once; None where that never pays.
    laps: Callable[[int, Weight], Weight | None]


class Endless(Exception):
    """A cycle's weight has no bound."""


def best_lifts(tables: Tables, empty: Mapping[int, float]) -> Lifts:
    """The best log weight of each (parent, child) that can cover the same words."""
    lifts: Lifts = {}
    for pair, rule, sibling in lifting_rules(tables, empty):
        weight = math.log(tables.weights[rule]) + empty.get(sibling, 0.0)
        lifts[pair] = max(weight, lifts.get(pair, -math.inf))
    return lifts


def best_steps(tables: Tables, lifts: Lifts) -> list[Step]:
    """(source, target, log weight) for the best tree."""

    def laps(symbol: int, weight: float) -> None:
        if weight > _ROUNDING:
            raise Endless

    try:
        return _eliminate(lifts, _Semiring(max, operator.add, laps))
    except Endless:
        raise InputError(_describe_rising_cycle(tables, lifts)) from None


def total_steps(
    tables: Tables, empty: Mapping[int, Number], number: type[Number]
) -> list[tuple[int, int, Number]]:
    """(source, target, weight) for the sum of all trees, given the total weights of empty trees."""
    lifts: dict[tuple[int, int], Number] = defaultdict(number)
    for pair, rule, sibling in lifting_rules(tables, empty):
        lifts[pair] += number(tables.weights[rule]) * empty.get(sibling, 1)
    try:
        return summing_steps(lifts)
    except Endless as cycle:
        raise InputError(
            f"the unary cycles through {tables.label(cycle.args[0]) or 'an empty rule'} weigh 1 "
            "or more in all, so the weights of a sentence's trees have no finite sum"
        ) from None


def summing_steps(lifts: Mapping[tuple[int, int], Number]) -> list[tuple[int, int, Number]]:
    """The steps that solve `x = found + lifts * x` in plain numbers; else Endless(symbol)."""

    def laps(symbol: int, weight: Number) -> Number:
        if not weight < 1 - 1e-13:
            raise Endless(symbol)
        return weight / (1 - weight)

    return _eliminate(lifts, _Semiring(operator.add, operator.mul, laps))


def lifting_rules(
    tables: Tables, empty: Mapping[int, object]
) -> Iterator[tuple[tuple[int, int], int, int]]:
    """Unary rules, and binary ones with one child empty: (parent, child), rule, that sibling."""
    parents, kinds, first_binary = tables.parents, tables.kinds, tables.left_starts[1]
    # Most unary rules are the options of choices, which are numbered last.
    options = bisect_left(parents, len(bytes(kinds).rstrip(bytes([CHOICE]))), 0, first_binary)
    for rule, parent in enumerate(parents[:options]):
        if kinds[parent] != CHOICE and tables.rights[rule] != ABSENT:
            yield (parent, tables.rights[rule]), rule, ABSENT
    for rule in range(first_binary, len(parents)) if empty else ():
        left, right = tables.lefts[rule], tables.rights[rule]
        for child, sibling in ((left, right), (right, left)):
            if sibling in empty:
                yield (parents[rule], child), rule, sibling


def _eliminate(
    lifts: Mapping[tuple[int, int], Weight], semiring: _Semiring[Weight]
) -> list[tuple[int, int, Weight]]:
    plus, times, laps = semiring
    below: dict[int, dict[int, Weight]] = {symbol: {} for pair in lifts for symbol in pair}
    above: dict[int, dict[int, None]] = {symbol: {} for symbol in below}
    for (parent, child), weight in lifts.items():
        below[parent][child], above[child][parent] = weight, None

    def cost(symbol: int) -> tuple[int, int]:
        """Taking first the symbols that join the fewest pairs keeps the list of steps short."""
        return len(above[symbol]) * len(below[symbol]), symbol

    forward: list[tuple[int, int, Weight]] = []
    backward: dict[int, list[tuple[int, int, Weight]]] = {symbol: [] for symbol in below}
    order = []
    queue = list(map(cost, below))
    heapify(queue)
    while queue:
        known_cost, symbol = heappop(queue)
        if symbol not in below or known_cost != cost(symbol)[0]:
            continue
        children, parents = below.pop(symbol), above.pop(symbol)
        parents.pop(symbol, None)
        if symbol in children and (extra := laps(symbol, children.pop(symbol))) is not None:
            forward.append((symbol, symbol, extra))
            children = {child: plus(w, times(extra, w)) for child, w in children.items()}
        for child, weight in children.items():
            del above[child][symbol]
            backward[child].append((child, symbol, weight))
        for parent in parents:
            row = below[parent]
            lift = row.pop(symbol)
            forward.append((symbol, parent, lift))
            for child, weight in children.items():
                through = times(lift, weight)
                row[child] = plus(row[child], through) if child in row else through
                above[child][parent] = None
        for neighbour in parents | children:
            heappush(queue, cost(neighbour))
        order.append(symbol)
    return forward + [step for symbol in reversed(order) for step in backward[symbol]]


def _describe_rising_cycle(tables: Tables, lifts: Lifts) -> str:
    """Eliminate again, this time keeping each weight's path."""
    Path = tuple[float, tuple[int, ...]]

    def laps(symbol: int, path: Path) -> None:
        if path[0] > _ROUNDING:
            raise Endless(" -> ".join(filter(None, map(tables.label, (symbol, *path[1])))))

    paths: dict[tuple[int, int], Path] = {pair: (w, pair[1:]) for pair, w in lifts.items()}
    try:
        _eliminate(paths, _Semiring(max, lambda a, b: (a[0] + b[0], a[1] + b[1]), laps))
    except Endless as cycle:
        return f"the unary cycle {cycle} has a product above 1, so no tree is best; lower a weight"
    raise AssertionError("the same elimination found a cycle before")
