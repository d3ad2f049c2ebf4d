"""What is wrong with a grammar, and what else its writer should know."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import NamedTuple

from pcfg_tool.errors import InputError, listed
from pcfg_tool.grammar import symbols
from pcfg_tool.grammar.analysis.regular import self_embedding
from pcfg_tool.grammar.analysis.totals import total_weights
from pcfg_tool.grammar.conventions import short_weight
from pcfg_tool.grammar.graphs import Graph, cycles, shortest_cycle
from pcfg_tool.grammar.rules import Grammar, Rule, is_helper, show_rule
from pcfg_tool.grammar.symbols import Productions, labels_in
from pcfg_tool.grammar.transform.closure import best_lifts, best_steps
from pcfg_tool.grammar.transform.empty import best_empty_weights
from pcfg_tool.grammar.transform.tabulate import tabulate

_ROUNDING = 1e-6
_MOST_GUESSED = 20


class Finding(NamedTuple):
    """A fault, or else a fact."""

    kind: str
    text: str
    is_fault: bool = True

    def __str__(self) -> str:
        return f"{self.kind}: {self.text}"


def findings(
    productions: Productions, start: str, log_base: float | None = None
) -> Iterator[Finding]:
    """A grammar's faults, and then the facts of its recursion."""
    yield from symbol_faults(productions, start)
    if symbols.is_weighted(productions):
        yield from _weight_faults(productions, start, log_base)
    yield from recursion_facts(productions, start)


def symbol_faults(productions: Productions, start: str) -> Iterator[Finding]:
    """Symbols that have no rule, that no sentence can use, or that derive no sentence."""
    rules = [rule for rule, weight in productions.items() if weight > 0]
    defined = dict.fromkeys(parent for parent, _ in productions)
    undefined: dict[str, Rule] = {}
    for rule in productions:
        for label in labels_in(rule[1]):
            if label not in defined:
                undefined.setdefault(label, rule)
    for number, (label, rule) in enumerate(undefined.items()):
        text = f"{label} has no rule, but `{show_rule(*rule)}` uses it"
        yield Finding(
            "undefined", text + (_guess(label, defined) if number < _MOST_GUESSED else "")
        )
    reached, productive = symbols.reachable(rules, start), symbols.deriving(rules)
    for label in defined:
        if label not in reached and not is_helper(label):
            yield Finding("unreachable", f"no rules lead from {start} to {label}")
    for label in defined:
        if label not in productive and not is_helper(label):
            yield Finding("unproductive", f"no derivation from {label} ends in words alone")


def recursion_facts(productions: Productions, start: str) -> Iterator[Finding]:
    """Cycles and left recursion, which every parser here takes, and self-embedding."""
    rules = [rule for rule, weight in productions.items() if weight > 0]
    empty = symbols.nullable(rules)
    for way in _ways_round(symbols.only_children(rules, empty)):
        yield Finding("cycle", f"{way} reads no word, so a sentence's trees may be endless", False)
    for way in _ways_round(symbols.left_corners(rules, empty), " ..."):
        yield Finding("left recursion", way, False)
    if embedding := self_embedding(Grammar(productions, {}), start):
        verb = "embed themselves" if embedding[1:] else "embeds itself"
        yield Finding("not regular", f"{listed(embedding)} {verb}, with words on both sides", False)
    else:
        yield Finding("regular", "no symbol embeds itself, so a finite automaton will do", False)


def _weight_faults(productions: Productions, start: str, base: float | None) -> Iterator[Finding]:
    sums = symbols.sums_by_parent(productions)
    for parent, total in sums.items():
        if abs(total - 1) > _ROUNDING and not is_helper(parent):
            found, due = (short_weight(weight, base, 7) for weight in (total, 1))
            verb = "together score" if base else "sum to"
            yield Finding("weights", f"the rules of {parent} {verb} {found}, not {due}")
    if max(productions.values()) > 1:
        try:
            tables = tabulate(Grammar.of_productions(productions))
            empty = best_empty_weights(tables.parents, tables.lefts, tables.rights, tables.weights)
            best_steps(tables, best_lifts(tables, empty))
        except InputError as error:
            yield Finding("weights", error.cause)
    if (lost := _endless_share(productions, sums, start)) > 10 * _ROUNDING:
        text = f"a derivation from {start} never ends with probability {lost:.4g}"
        yield Finding("lost probability", f"{text}; give the recursive rules less weight")


def _endless_share(productions: Productions, sums: dict[str, float], start: str) -> float:
    """Missing weight and undefined symbols end a derivation; they are faults of their own."""
    ending: Productions = {(parent, ()): max(0.0, 1 - total) for parent, total in sums.items()}
    ending = {rule: weight for rule, weight in ending.items() if weight > 1e-12}
    for (parent, children), weight in productions.items():
        rule = parent, tuple(child for child in children if child in sums)
        ending[rule] = ending.get(rule, 0.0) + weight / max(sums[parent], 1)
    totals = total_weights(symbols.useful(ending, start))
    return 0.0 if totals is None else 1 - totals.get(start, 0.0)


def _ways_round(graph: Graph, rest: str = "") -> Iterator[str]:
    order = {symbol: place for place, symbol in enumerate(graph)}
    groups = [sorted(group, key=order.__getitem__) for group in cycles(graph)]
    for group in sorted(groups, key=lambda group: order[group[0]]):
        way = shortest_cycle(graph, group)
        others = sorted(set(group) - set(way), key=order.__getitem__)
        steps = " -> ".join([way[0], *(symbol + rest for symbol in way[1:])])
        yield steps + (f" (also through {listed(others)})" if others else "")


def _guess(label: str, defined: Iterable[str]) -> str:
    known = {name.lower(): name for name in defined}
    for close in get_close_matches(label.lower(), known, 1, 0.75):
        return f"; did you mean {known[close]}?"
    return "; if it is a word, put it in quotes" if label.islower() else ""
