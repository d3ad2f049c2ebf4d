"""Chomsky normal form as it is taught: empty rules, unary rules, long rules, and then words.

Each step keeps the total weight of every sentence, the empty one too. As long rules are cut only
after the empty ones have gone, a rule with n children that may be empty becomes 2ⁿ rules.
"""

from collections import defaultdict
from collections.abc import Iterator

from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.analysis.totals import empty_weights
from pcfg_tool.grammar.formats.writing import Names
from pcfg_tool.grammar.rules import Child, Word, show_rule
from pcfg_tool.grammar.symbols import (
    Productions,
    is_weighted,
    labels_in,
    nullable,
    reachable,
    useful,
)
from pcfg_tool.grammar.transform.normal_form import (
    Stage,
    with_tags,
    without_empty_children,
    without_unary,
)

MOST_RULES = 100_000


def textbook_stages(productions: Productions, start: str) -> Iterator[Stage]:
    """The last stage is in normal form. Its start symbol is no rule's child, and may be empty."""
    names, has_weights = Names(productions, is_for_nltk=False), is_weighted(productions)
    rules = {rule: weight for rule, weight in productions.items() if weight > 0}
    reason = ""
    if any(start in children for _, children in rules):
        reason = f"{start} stands on a right side"
        old, start = start, names.new(f"{start}0")
        rules = {(start, (old,)): 1.0, **rules}
    yield Stage("Add a new start symbol if need be", rules, start, reason)

    optional = nullable(rules)
    in_order = [parent for parent in _parents(rules) if parent in optional]
    rules = _without_empty(rules, optional, start, has_weights)
    reason = f"these may be empty: {', '.join(in_order)}" if optional else ""
    yield Stage("Remove the empty rules", rules, start, reason)

    before, rules = rules, without_unary(rules, has_weights, MOST_RULES)
    yield Stage("Remove the unary rules", rules, start, "\n".join(_unary_chains(before)))
    rules = _cut_from_the_left(rules, names)
    yield Stage("Cut the long rules into pairs", rules, start)
    rules = with_tags(rules, names)
    yield Stage("Give each word that has a sibling a symbol of its own", rules, start)
    yield Stage("Drop the rules that no sentence uses", useful(rules, start), start)


def _parents(rules: Productions) -> list[str]:
    return list(dict.fromkeys(parent for parent, _ in rules))


def _without_empty(
    rules: Productions, optional: set[str], start: str, has_weights: bool
) -> Productions:
    if not optional:
        return rules
    variants = {rule: 2 ** sum(child in optional for child in rule[1]) for rule in rules}
    if sum(variants.values()) - len(rules) > MOST_RULES:
        worst = show_rule(*max(variants, key=variants.__getitem__))
        raise InputError(
            f"removing the empty rules first would add more than {MOST_RULES:,} others, which is "
            f"the limit, most of them for `{worst}`; leave out {option('textbook', True)}"
        )
    shorter = without_empty_children(rules, start, has_weights)
    if start in optional:
        shorter[start, ()] = float(f"{empty_weights(rules)[start]:.14g}") if has_weights else 1.0
    return shorter


def _unary_chains(rules: Productions) -> Iterator[str]:
    unary = [rule for rule in rules if len(rule[1]) == 1 and labels_in(rule[1])]
    parents = _parents(rules)
    for parent in _parents(dict.fromkeys(unary, 1.0)):
        below = reachable(unary, parent) - {parent}
        if others := [other for other in parents if other in below]:
            yield f"{parent} takes over the rules of {', '.join(others)}"


def _cut_from_the_left(rules: Productions, names: Names) -> Productions:
    """`VP -> V NP PP` becomes `VP -> V VP_V` and `VP_V -> NP PP`. Rules that begin alike share."""
    rests: dict[tuple[str, Child], str] = {}
    sums: Productions = defaultdict(float)
    totals: dict[str, float] = defaultdict(float)
    for (parent, children), weight in rules.items():
        while len(children) > 2:
            first, children = children[0], children[1:]
            if (parent, first) not in rests:
                name = first.text if isinstance(first, Word) else first
                rests[parent, first] = names.new(f"{parent}_{name}")
            sums[parent, (first, rests[parent, first])] += weight
            parent = rests[parent, first]
            totals[parent] += weight
        sums[parent, children] += weight
    if not is_weighted(rules):
        return dict.fromkeys(sums, 1.0)
    return {rule: float(f"{total / totals.get(rule[0], 1):.14g}") for rule, total in sums.items()}
