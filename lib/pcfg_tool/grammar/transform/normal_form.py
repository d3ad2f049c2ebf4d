"""Chomsky normal form, by steps that each keep the total weight of every sentence.

Long rules are cut before empty rules go, so that only the removal of unary rules can make the
grammar more than a few times as large (Lange and Leiß 2009).
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.analysis.totals import empty_weights
from pcfg_tool.grammar.formats.writing import NLTK_TOLERANCE, Names
from pcfg_tool.grammar.rules import HELPER_MARK, Child, Rule, Word, is_helper
from pcfg_tool.grammar.symbols import (
    Productions,
    is_weighted,
    nullable,
    reachable,
    sums_by_parent,
    useful,
)
from pcfg_tool.grammar.transform.closure import Endless, Lifts, summing_steps

_MOST_OPTIONAL = 4
_MOST_NEW_RULES = 10_000_000


class Stage(NamedTuple):
    """What a step does, and the grammar after it."""

    title: str
    productions: Productions
    start: str
    reason: str = ""  # what the step found out first


def chomsky_stages(productions: Productions, start: str) -> Iterator[Stage]:
    """The last stage is in normal form. The empty sentence is lost; no weights stay no weights."""
    names, has_weights = Names(productions), is_weighted(productions)
    rules = useful(productions, start)
    yield Stage("Drop the rules that no sentence uses", rules, start)
    if start in nullable(rules) and any(start in children for _, children in rules):
        old, start = start, names.new(f"{start}0")
        rules = {(start, (old,)): 1.0, **rules}
        yield Stage("Add a start symbol that is no rule's child", rules, start)
    rules = with_tags(rules, names)
    yield Stage("Give each word that has a sibling a symbol of its own", rules, start)
    rules = binarised(rules, names)
    yield Stage("Cut long rules into pairs", rules, start)
    rules = without_empty(rules, start, has_weights)
    yield Stage("Remove the empty rules", rules, start)
    rules = without_unary(rules, has_weights)
    yield Stage("Remove the unary rules", rules, start)
    reached = reachable(rules, start)
    rules = {rule: weight for rule, weight in rules.items() if rule[0] in reached}
    yield Stage("Drop the rules that are no longer used", rules, start)


def for_course_files(productions: Productions, start: str) -> Productions:
    """No empty rules and no words beside other children; otherwise as little change as can be."""
    productions = _with_plain_helpers(productions)
    names, empty = Names(productions), nullable(productions)
    rules = with_tags(productions, names)
    if not empty:
        return rules
    rules = binarised(rules, names, lambda row: sum(c in empty for c in row) > _MOST_OPTIONAL)
    return without_empty(useful(rules, start), start, is_weighted(productions))


def _with_plain_helpers(productions: Productions) -> Productions:
    """`NP…1` becomes `NP|<1>`, which debinarising removes."""
    helpers = {parent for parent, _ in productions if is_helper(parent)}
    names: dict[Child, str] = {
        helper: "{0}|<{2}>".format(*helper.rpartition(HELPER_MARK)) for helper in helpers
    }
    return {
        (names.get(parent, parent), tuple(map(names.get, children, children))): weight
        for (parent, children), weight in productions.items()
    }


def with_tags(productions: Productions, names: Names) -> Productions:
    """`S -> 'a' B` becomes `S -> T_a B` and `T_a -> 'a'`."""
    tags: dict[Word, str] = {}

    def tagged(child: Child) -> Child:
        if not isinstance(child, Word):
            return child
        if child not in tags:
            tags[child] = names.new(f"T_{child.text}")
        return tags[child]

    rules: Productions = {
        (parent, tuple(map(tagged, children)) if _has_word(children) else children): weight
        for (parent, children), weight in productions.items()
    }
    return rules | {(tag, (word,)): 1.0 for word, tag in tags.items()}


def _has_word(children: tuple[Child, ...]) -> bool:
    return len(children) > 1 and Word in map(type, children)


def binarised(
    productions: Productions, names: Names, is_due: Callable[[tuple[Child, ...]], bool] = bool
) -> Productions:
    """`A -> B C D` becomes `A -> B X1` and `X1 -> C D`. Rules that end alike share symbols."""
    tails: dict[tuple[Child, ...], str] = {}
    rules: Productions = {}
    for (parent, children), weight in productions.items():
        if len(children) > 2 and is_due(children):
            pair = children[-2:]
            for child in children[-3::-1]:
                if pair not in tails:
                    tails[pair] = names.new(f"X{len(tails) + 1}")
                pair = child, tails[pair]
            children = pair
        rules[parent, children] = weight
    return rules | {(tail, pair): 1.0 for pair, tail in tails.items()}


def without_empty(productions: Productions, start: str, has_weights: bool) -> Productions:
    """Rules for all sentences but the empty one, none of them empty. All rules must be useful."""
    if not nullable(productions):
        return productions
    return useful(without_empty_children(productions, start, has_weights), start)


def without_empty_children(productions: Productions, start: str, has_weights: bool) -> Productions:
    """Each rule, with and without each child that may be empty."""
    optional = nullable(productions)
    empty = empty_weights(productions) if has_weights else dict.fromkeys(optional, 1.0)
    # Any scale for a symbol cancels out in a tree. This one keeps probabilities summing to 1.
    sums = sums_by_parent(productions)
    scales: dict[Child, float] = {
        symbol: 1 - weight
        for symbol, weight in empty.items()
        if symbol != start and weight < 1 - 1e-6 and abs(sums[symbol] - 1) < NLTK_TOLERANCE
    }

    def choices(child: Child) -> list[tuple[tuple[Child, ...], float]]:
        kept = (child,), scales.get(child, 1.0)
        return [kept, ((), empty[str(child)])] if child in empty else [kept]

    rules: Productions = defaultdict(float)
    for (parent, children), weight in productions.items():
        for row in product(*map(choices, children)):
            if kept := tuple(child for part, _ in row for child in part):
                share = math.prod(factor for _, factor in row) / scales.get(parent, 1.0)
                rules[parent, kept] += weight * share
    return _tidied(rules, has_weights)


def without_unary(
    productions: Productions, has_weights: bool, most: int | None = None
) -> Productions:
    """Each symbol takes over the other rules of all that it can be rewritten to."""
    labels = list(dict.fromkeys(parent for parent, _ in productions))
    numbers = {label: number for number, label in enumerate(labels)}
    rows: list[dict[tuple[Child, ...], float]] = [{} for _ in labels]
    lifts: Lifts = {}
    for (parent, children), weight in productions.items():
        if len(children) == 1 and type(children[0]) is str:
            if children[0] not in numbers:
                continue  # it has no rule to take over
            # Without weights only the steps' pattern counts, and 0 keeps every cycle finite.
            lifts[numbers[parent], numbers[children[0]]] = weight if has_weights else 0.0
        else:
            rows[numbers[parent]][children] = weight
    try:
        steps = summing_steps(lifts)
    except Endless as cycle:
        raise InputError(
            f"the cycles through {labels[cycle.args[0]]} weigh 1 or more in all, so a sentence "
            "has no finite total weight to keep; lower a weight, or leave them all out"
        ) from None
    room = most = most or _MOST_NEW_RULES
    for source, target, factor in steps:
        row, size = rows[target], len(rows[target])
        for children, weight in rows[source].items():
            row[children] = row.get(children, 0.0) + factor * weight
        if (room := room - (len(row) - size)) < 0:
            raise InputError(
                f"removing its unary rules would add more than {most:,} others, which "
                "is the limit; `pcfg_tool parse` needs no normal form"
            )
    rules: dict[Rule, float] = {
        (label, children): w for label, row in zip(labels, rows) for children, w in row.items()
    }
    return _tidied(rules, has_weights)


def _tidied(productions: Productions, has_weights: bool) -> Productions:
    """Rounding must not lift a weight of 1 above it, which NLTK would refuse."""
    if not has_weights:
        return dict.fromkeys(productions, 1.0)
    if math.inf in productions.values():
        raise InputError("a rule's weight grows too large for a double; scale the weights down")
    if 0 in productions.values():
        raise InputError("a rule's weight gets too small for a double; scale the weights up")
    return {rule: float(f"{weight:.14g}") for rule, weight in productions.items()}
