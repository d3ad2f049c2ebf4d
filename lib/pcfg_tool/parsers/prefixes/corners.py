"""What prefix probabilities need of a grammar: each symbol's total weight, and its left corners."""

import math
from array import array
from collections import defaultdict
from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pcfg_tool import simd
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.analysis.totals import settled_totals
from pcfg_tool.grammar.tables import ABSENT, CHOICE, LABELLED, Tables, Tags
from pcfg_tool.grammar.transform.closure import Endless, summing_steps
from pcfg_tool.grammar.transform.empty import total_empty_weights
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.prepared import Prepared

_FEW_RULES = 200  # Newton's method is exact also where iteration creeps, but costs far more
_ROUNDING = 1e-4

_Columns = tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int32], NDArray[np.float64]]


class Forward(Protocol):
    """The face of forward_kernel.pyx."""

    def log_probabilities(
        self, filled: Chart, scratch: Chart, tags: Sequence[Tags]
    ) -> list[tuple[float, float]] | None: ...


class Corners:
    """InputError if all trees together have no finite weight, as then no prefix has one.

    Weights are Decimals, since a product of them may be less than any double.
    """

    def __init__(self, grammar: Prepared) -> None:
        self._grammar, tables = grammar, grammar.tables
        sums = np.bincount(tables.entry_tags, tables.entry_weights, len(tables.kinds))
        self._lexical = sums.astype(np.float64)
        self._columns = _without_words(tables, self._lexical)
        self._is_useful = _useful_symbols(self._columns, grammar.root, len(tables.kinds))
        try:
            with localcontext(Context()):
                self._totals = self._total_weights()
                self._steps = summing_steps(self._left_corners())
        except (InputError, Endless, ArithmeticError):
            raise InputError(
                "the weights are not probabilities: all trees together have no finite weight, so "
                "no prefix has one; `pcfg_tool export` scales each symbol's weights to sum to 1"
            ) from None

    def fault(self) -> str:
        """Why the grammar's sentences do not make up a probability of 1; empty if they do."""
        tables, total = self._grammar.tables, self._totals.get(self._grammar.root, Decimal())
        parents, _, rights, weights = self._columns
        sums = np.bincount(parents, weights, len(tables.kinds))
        kinds = np.append(np.frombuffer(tables.kinds, np.uint8), LABELLED)
        shares = np.where(kinds == CHOICE, np.append(sums, 0), 1)
        sums = np.bincount(parents, weights * shares[rights], len(tables.kinds))
        is_odd = self._is_useful & (kinds[:-1] == LABELLED) & (abs(sums - 1) > _ROUNDING)
        whole = f"all sentences together weigh {total.normalize(Context(prec=4)):g}"
        for symbol in np.flatnonzero(is_odd).tolist():
            own = f"the rules of {tables.label(symbol)} sum to {sums[symbol]:.6g}"
            return f"the weights are not probabilities: {own}, and {whole}"
        if total < 1 - 10 * _ROUNDING:
            return f"the grammar loses probability to derivations that never end in words: {whole}"
        return ""

    def in_doubles(self) -> Forward | None:
        """The quick kernel, if the weights allow it."""
        weights = [*self._totals.values(), *(weight for _, _, weight in self._steps)]
        is_in_range = min(weights, default=1) > 1e-300 and max(weights, default=1) < 1e300
        return self._kernel(in_logs=False) if is_in_range else None

    def in_logs(self) -> Forward:
        """The kernel for any weights."""
        return self._kernel(in_logs=True)

    def _kernel(self, in_logs: bool) -> Forward:
        grammar = self._grammar

        def number(weight: Decimal) -> float:
            if not in_logs:
                return float(weight)
            tens = weight.adjusted()
            return math.log(weight.scaleb(-tens)) + tens * math.log(10) if weight else -math.inf

        totals = [number(self._totals.get(at, Decimal())) for at in range(len(self._lexical))]
        with np.errstate(divide="ignore"):
            lexical = (np.log(self._lexical) if in_logs else self._lexical).tolist()
        steps = [(source, target, number(weight)) for source, target, weight in self._steps]
        kernel = simd.load("pcfg_tool.parsers.prefixes.forward_kernel").Forward
        made: Forward = kernel(grammar.index, grammar.root, in_logs, steps, totals, lexical)
        return made

    def _total_weights(self) -> dict[int, Decimal]:
        """For the symbols that some sentence's tree holds."""
        parents, lefts, rights, _ = self._columns
        is_useful = np.append(self._is_useful, True)
        kept = is_useful[parents] & is_useful[lefts] & is_useful[rights]
        columns = [array(column.dtype.char, column[kept].tobytes()) for column in self._columns]
        if kept.sum() > _FEW_RULES and (found := settled_totals(columns, len(self._lexical))):
            totals = {symbol: found[symbol] for symbol in np.flatnonzero(self._is_useful).tolist()}
            if min(totals.values()) > 1e-100:
                return dict(zip(totals, map(Context().create_decimal_from_float, totals.values())))
        return total_empty_weights(columns[0], columns[1], columns[2], columns[3], Decimal)

    def _left_corners(self) -> dict[tuple[int, int], Decimal]:
        """By (child, parent), for the early parents: the kernel follows the others itself."""
        tables, totals = self._grammar.tables, self._totals
        columns = tables.parents, tables.lefts, tables.rights, tables.weights
        empty = total_empty_weights(*columns, Decimal)
        early = {*tables.lefts, *(symbol for pair in self._grammar.lifts for symbol in pair)}
        corners: dict[tuple[int, int], Decimal] = defaultdict(Decimal)
        for parent in sorted(early & totals.keys()):
            for rule in tables.rules_of(parent):
                left, right = tables.lefts[rule], tables.rights[rule]
                weight = Decimal(tables.weights[rule])
                if right in totals and left in totals:
                    corners[left, parent] += weight * totals[right]
                if right in totals and (left == ABSENT or left in empty):
                    corners[right, parent] += weight * empty.get(left, 1)
        return corners


def _without_words(tables: Tables, lexical: NDArray[np.float64]) -> _Columns:
    """The rules, with one empty rule for all of a tag's words."""
    tags = np.flatnonzero(lexical).astype(np.int32)
    absent = np.full_like(tags, ABSENT)
    return (
        np.append(tables.parents, tags),
        np.append(tables.lefts, absent),
        np.append(tables.rights, absent),
        np.append(tables.weights, lexical[tags]),
    )


def _useful_symbols(columns: _Columns, root: int, symbols: int) -> NDArray[np.bool_]:
    """The symbols that have a tree and stand in one of the root's; -1 is the absent child."""
    parents, lefts, rights, _ = columns
    has_tree, is_reached = np.zeros((2, symbols + 1), bool)
    has_tree[ABSENT] = True
    while not has_tree[grown := parents[applies := has_tree[lefts] & has_tree[rights]]].all():
        has_tree[grown] = True
    below = np.array([root] * bool(has_tree[root]), int)
    while not is_reached[below].all():
        is_reached[below] = True
        used = applies & is_reached[parents]
        below = np.append(lefts[used], rights[used])
    return is_reached[:-1]
