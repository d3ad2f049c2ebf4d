"""The summed weight of all trees of each symbol, or of those that have no words."""

from collections.abc import Sequence

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.symbols import Productions, labels_in, nullable
from pcfg_tool.grammar.transform.empty import total_empty_weights
from pcfg_tool.grammar.transform.tabulate_kernel import number_rules

_ROUNDS = 3000
_FEW_RULES = 100


def empty_weights(productions: Productions) -> dict[str, float]:
    """For each symbol that derives the empty string, the total weight with which it does."""
    empty = nullable(productions)
    return _by_newton({rule: w for rule, w in productions.items() if empty.issuperset(rule[1])})


def total_weights(productions: Productions) -> dict[str, float] | None:
    """The partition function of symbols that all have trees; None if it is infinite for any."""
    wordless: Productions = {}
    for (parent, children), weight in productions.items():
        rule = parent, tuple(labels_in(children))
        wordless[rule] = wordless.get(rule, 0.0) + weight
    try:
        return (len(wordless) > _FEW_RULES and _by_iteration(wordless)) or _by_newton(wordless)
    except InputError:
        return None


def _by_newton(wordless: Productions) -> dict[str, float]:
    numbers: dict[object, int] = {}
    totals = total_empty_weights(*number_rules(wordless, numbers), float)
    return {key: totals[at] for key, at in numbers.items() if type(key) is str and at in totals}


def _by_iteration(wordless: Productions) -> dict[str, float] | None:
    numbers: dict[object, int] = {}
    totals = settled_totals(number_rules(wordless, numbers), len(numbers))
    return {key: totals[at] for key, at in numbers.items() if type(key) is str} if totals else None


def settled_totals(columns: Sequence[Sequence[float]], symbols: int) -> list[float] | None:
    """By iteration: far cheaper for a large grammar, but it may not settle, and then gives None."""
    import numpy as np

    parents, lefts, rights, weights = map(np.array, columns)
    totals = np.zeros(symbols + 1)
    totals[-1] = 1  # for the absent child, -1
    for _ in range(_ROUNDS):
        new = np.bincount(parents, weights * totals[lefts] * totals[rights], symbols)
        if new.max() > 1e100:
            raise InputError("the weights have no finite sum")
        if (new - totals[:-1] <= 1e-12 * new).all():
            return list(map(float, new))
        totals[:-1] = new
    return None
