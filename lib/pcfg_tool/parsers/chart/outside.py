"""Viterbi outside weights: A*'s estimates, and their file of `NT weight` lines."""

import math

from pcfg_tool.errors import InputError, option, quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.grammar.formats.numbers import format_weight, parse_weight
from pcfg_tool.parsers.chart.bounds_kernel import best_outside
from pcfg_tool.parsers.chart.prepared import Prepared


def outside_text(grammar: Prepared, log_base: float | None = None) -> str:
    """The file. A symbol that no tree can hold has the weight 0."""
    weights = _outside(grammar)
    return "".join(
        f"{label} {format_weight(weights[symbol][0], log_base)}\n"
        for label, symbol in sorted(grammar.tables.symbols().items())
    )


def read_estimates(grammar: Prepared, source: Source, log_base: float | None = None) -> list[float]:
    """Each symbol's log outside weight, hidden symbols' too, if the file is this grammar's.

    Wrong estimates would silently give worse trees, so each line is checked against the grammar.
    """
    weights = _outside(grammar)
    symbols = grammar.tables.symbols()
    missing = {label for label, symbol in symbols.items() if weights[symbol][0]}
    for number, line in enumerate(source.lines(), 1):
        if fields := tokens(line):
            try:
                label, weight = _label_and_weight(fields, log_base)
                _check(label, weight, weights[symbols[label]][0] if label in symbols else None)
            except InputError as error:
                raise InputError(error.cause, source.place(number)) from None
            missing.discard(label)
    if missing:
        raise _for_another_grammar(f"{quoted(min(missing))} is missing", source.name)
    return [log_weight for _, log_weight in weights]


def _outside(grammar: Prepared) -> list[tuple[float, float]]:
    weights = best_outside(grammar.index, grammar.root)
    if weights is None:
        raise InputError("weights above 1 let contexts grow without bound, so none is the best")
    return weights


def _label_and_weight(fields: list[str], log_base: float | None) -> tuple[str, float]:
    if len(fields) != 2:
        found = quoted(" ".join(fields))
        raise InputError(f"expected an outside weight, `NT weight`, but found {found}")
    return fields[0], parse_weight(fields[1], log_base)


def _check(label: str, weight: float, expected: float | None) -> None:
    if expected is None and weight:
        cause = f"the grammar has no {quoted(label)}"
    elif not math.isclose(weight, expected or 0, rel_tol=1e-3, abs_tol=1e-300):
        cause = f"the outside weight of {quoted(label)} is {expected:.6g}, not {weight:.6g}"
    else:
        return
    raise _for_another_grammar(cause)


def _for_another_grammar(sign: str, place: str | None = None) -> InputError:
    return InputError(
        f"{sign}, so this file is for another grammar; make it again with `pcfg_tool outside`, "
        f"from this grammar and with the same {option('start')}",
        place,
    )
