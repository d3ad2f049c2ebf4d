"""The arithmetic of CYK's cells: best weights, summed weights or numbers of trees."""

import math
import operator
from array import array
from collections.abc import Callable
from typing import NamedTuple

from pcfg_tool.grammar.graphs import components
from pcfg_tool.grammar.rules import Child
from pcfg_tool.grammar.symbols import Productions, labels_in, nullable
from pcfg_tool.grammar.tables import ABSENT
from pcfg_tool.grammar.transform.empty import best_empty_weights, total_empty_weights
from pcfg_tool.parsers.traces.stream import Measure

Values = dict[Child, float]


class Semiring(NamedTuple):
    """Weights are held as their logarithms."""

    one: float
    plus: Callable[[float, float], float]
    times: Callable[[float, float], float]
    star: Callable[[float], float]  # the value of any number of laps round a cycle
    of_weight: Callable[[float], float]


def _log_sum(first: float, second: float) -> float:
    return max(first, second) + math.log1p(math.exp(-abs(first - second)))


def _log_star(lap: float) -> float:
    return -math.log(-math.expm1(lap)) if lap < 0 else math.inf


def _endless_or(operation: Callable[[float, float], float]) -> Callable[[float, float], float]:
    """Python cannot join infinity with an integer that no double holds."""
    return lambda first, second: (
        math.inf if math.inf in (first, second) else operation(first, second)
    )


_BEST = Semiring(0.0, max, operator.add, lambda _: 0.0, math.log)
SEMIRINGS: dict[Measure, Semiring] = {
    "plain": _BEST,
    "best": _BEST,
    "sum": Semiring(0.0, _log_sum, operator.add, _log_star, math.log),
    "count": Semiring(
        1, _endless_or(operator.add), _endless_or(operator.mul), lambda _: math.inf, lambda _: 1
    ),
}


def chains(lifts: dict[Child, Values], semiring: Semiring) -> dict[Child, Values]:
    """By child and then by ancestor, the value of all chains of lifts: Kleene's algorithm."""
    above = {child: dict(parents) for child, parents in lifts.items()}
    for middle in above:
        ups = dict(above[middle])
        laps = semiring.star(ups[middle]) if middle in ups else semiring.one
        for ancestors in above.values():
            if middle in ancestors:
                to_middle = semiring.times(ancestors[middle], laps)
                for top, onwards in ups.items():
                    value = semiring.times(to_middle, onwards)
                    ancestors[top] = (
                        semiring.plus(ancestors[top], value) if top in ancestors else value
                    )
    return above


def empty_values(rules: Productions, measure: Measure) -> Values:
    """The value of each symbol over no words, if it can be empty."""
    empty = nullable(rules)
    rules = {rule: weight for rule, weight in rules.items() if empty.issuperset(rule[1])}
    if not rules:
        return {}
    return _empty_counts(rules) if measure == "count" else _empty_weights(rules, measure)


def _empty_counts(rules: Productions) -> Values:
    ways: dict[str, list[list[str]]] = {}
    for parent, children in rules:
        ways.setdefault(parent, []).append(labels_in(children))
    below = {parent: [child for way in own for child in way] for parent, own in ways.items()}
    counts: Values = {}
    for group in components(below):
        is_endless = any(counts.get(child, math.inf) == math.inf for child in below[group[0]])
        for parent in group:
            products = (math.prod(counts[child] for child in way) for way in ways[parent])
            counts[parent] = math.inf if is_endless else sum(products)
    return counts


def _empty_weights(rules: Productions, measure: Measure) -> Values:
    """The solvers take binary rules, so each beginning of a rule's children gets a number too."""
    from decimal import Decimal

    numbers: dict[object, int] = {(): ABSENT}

    def number(key: object) -> int:
        return numbers.setdefault(key, len(numbers))

    binary: dict[tuple[int, int, int], float] = {}
    for (parent, children), weight in rules.items():
        for place, child in enumerate(children):
            binary[number(children[: place + 1]), number(children[:place]), number(child)] = 1.0
        binary[number(parent), ABSENT, number(children)] = weight
    parents, lefts, rights = (array("i", column) for column in zip(*binary))
    columns = parents, lefts, rights, list(binary.values())
    if measure == "sum":
        logs = {at: float(w.ln()) for at, w in total_empty_weights(*columns, Decimal).items()}
    else:
        logs = best_empty_weights(*columns)
    return {parent: logs[numbers[parent]] for parent, _ in rules}
