"""Tell whether a grammar is regular.

A symbol embeds itself if it derives `u A v` with words in both u and v. A grammar with no such
symbol describes a regular language (Chomsky 1959). The test is on groups of mutually recursive
symbols: a group embeds if its recursion has words to the left in one rule, and to the right in one.
"""

from collections.abc import Iterator
from typing import NamedTuple

from pcfg_tool.grammar.graphs import components
from pcfg_tool.grammar.rules import Child, Grammar
from pcfg_tool.grammar.symbols import deriving, labels_in

Alternatives = dict[str, list[tuple[Child, ...]]]


class Recursion(NamedTuple):
    """Symbols that derive each other, and on which sides words pile up as they do."""

    symbols: list[str]
    has_words_before: bool
    has_words_after: bool


def self_embedding(grammar: Grammar, start: str) -> list[str]:
    """The useful symbols that embed themselves, sorted. With none, the grammar is regular."""
    return embedded(essential_rules(grammar, start))


def embedded(rules: Alternatives) -> list[str]:
    """The symbols of some essential rules that embed themselves, sorted."""
    groups = recursions(rules)
    return sorted(s for g in groups if g.has_words_before and g.has_words_after for s in g.symbols)


def essential_rules(grammar: Grammar, start: str) -> Alternatives:
    """A grammar's rules, without weights and without symbols that add no word to a sentence."""
    rules = [rule for rule, weight in grammar.productions().items() if weight > 0]
    productive = deriving(rules, needs_all=True)
    rules = [rule for rule in rules if productive.issuperset(labels_in(rule[1]))]
    wordy = deriving(rules, needs_all=False)
    by_parent: Alternatives = {}
    for parent, children in rules:
        kept = tuple(c for c in children if c in wordy or not isinstance(c, str))
        by_parent.setdefault(parent, []).append(kept)
    reached: Alternatives = {}
    agenda = [start] if start in wordy else []
    while agenda:
        if (symbol := agenda.pop()) not in reached:
            reached[symbol] = by_parent[symbol]
            agenda += [child for children in reached[symbol] for child in labels_in(children)]
    return reached


def recursions(rules: Alternatives) -> Iterator[Recursion]:
    """The groups of essential rules' symbols, each after those that it uses."""
    below = {parent: [s for body in rules[parent] for s in labels_in(body)] for parent in rules}
    for group in components(below):
        members = set(group)
        bodies = [body for symbol in group for body in rules[symbol]]
        yield Recursion(
            group,
            any(not members.isdisjoint(body[1:]) for body in bodies),
            any(not members.isdisjoint(body[:-1]) for body in bodies),
        )
