"""The weight with which each numbered symbol derives no words at all."""

import math
from collections import defaultdict, deque
from collections.abc import Sequence

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.arrays_kernel import all_within
from pcfg_tool.grammar.tables import ABSENT
from pcfg_tool.grammar.transform.closure import Endless, Number, summing_steps


def best_empty_weights(
    parents: Sequence[int], lefts: Sequence[int], rights: Sequence[int], weights: Sequence[float]
) -> dict[int, float]:
    """The log weight of the best empty tree, for the symbols that have one."""
    if all_within(rights, 0, (1 << 31) - 1):  # no rule is empty
        return {}
    users = defaultdict(list)
    for rule, children in enumerate(zip(lefts, rights)):
        for child in set(children):
            users[child].append(rule)
    best, height = {ABSENT: 0.0}, {ABSENT: 0}
    changed = deque([ABSENT])
    while changed:
        for rule in users[changed.popleft()]:
            parent, left, right = parents[rule], lefts[rule], rights[rule]
            weight = (
                math.log(weights[rule]) + best.get(left, -math.inf) + best.get(right, -math.inf)
            )
            if weight > best.get(parent, -math.inf) + 1e-12:
                best[parent], height[parent] = weight, 1 + max(height[left], height[right])
                changed.append(parent)
                # A best tree never repeats a symbol on its way down, unless repeating pays.
                if height[parent] > len(best):
                    raise InputError("rules that derive no words form a cycle of weight above 1")
    del best[ABSENT]
    return best


def total_empty_weights(
    parents: Sequence[int],
    lefts: Sequence[int],
    rights: Sequence[int],
    weights: Sequence[float],
    number: type[Number],
) -> dict[int, Number]:
    """The summed weight of all empty trees, for the symbols that have one, by Newton's method."""
    totals = dict.fromkeys(best_empty_weights(parents, lefts, rights, weights), number(0))
    totals[ABSENT] = number(1)
    columns = zip(parents, lefts, rights, map(number, weights)) if len(totals) > 1 else ()
    rules = [rule for rule in columns if rule[1] in totals and rule[2] in totals]
    while True:
        gains = {symbol: -total for symbol, total in totals.items() if symbol != ABSENT}
        slopes: dict[tuple[int, int], Number] = defaultdict(number)
        for parent, left, right, weight in rules:
            gains[parent] += weight * totals[left] * totals[right]
            for child, sibling in ((left, right), (right, left)):
                if child != ABSENT:
                    slopes[parent, child] += weight * totals[sibling]
        if not any(gain > number(1e-14) * totals[symbol] for symbol, gain in gains.items()):
            del totals[ABSENT]
            return totals
        try:
            for source, target, slope in summing_steps(slopes):
                gains[target] += slope * gains[source]
        except Endless:
            raise InputError("the trees that derive no words have no finite total weight") from None
        for symbol, gain in gains.items():
            totals[symbol] += gain
