"""Tell whether a grammar is regular.

A symbol embeds itself if it derives `u A v` with words in both u and v. A grammar with no such
symbol describes a regular language (Chomsky 1959). The test is on groups of mutually recursive
symbols: a group embeds if its recursion has words to the left in one rule, and to the right in one.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.grammar.rules import Child, Grammar, Rule

Alternatives = dict[str, list[tuple[Child, ...]]]


class Recursion(NamedTuple):
    """Symbols that derive each other, and on which sides words pile up as they do."""

    symbols: list[str]
    has_words_before: bool
    has_words_after: bool


def self_embedding(grammar: Grammar, start: str) -> list[str]:
    """The useful symbols that embed themselves, sorted. With none, the grammar is regular."""
    groups = recursions(essential_rules(grammar, start))
    return sorted(s for g in groups if g.has_words_before and g.has_words_after for s in g.symbols)


def is_regular(grammar: Grammar, start: str) -> bool:
    """Whether no useful symbol embeds itself."""
    return not self_embedding(grammar, start)


def essential_rules(grammar: Grammar, start: str) -> Alternatives:
    """The same language, without weights and without symbols that add no word to a sentence."""
    rules = [rule for rule, weight in grammar.productions().items() if weight > 0]
    productive = _deriving(rules, needs_all=True)
    rules = [rule for rule in rules if productive.issuperset(_symbols(rule[1]))]
    wordy = _deriving(rules, needs_all=False)
    by_parent: Alternatives = {}
    for parent, children in rules:
        kept = tuple(c for c in children if c in wordy or not isinstance(c, str))
        by_parent.setdefault(parent, []).append(kept)
    reached: Alternatives = {}
    agenda = [start] if start in wordy else []
    while agenda:
        if (symbol := agenda.pop()) not in reached:
            reached[symbol] = by_parent[symbol]
            agenda += [child for children in reached[symbol] for child in _symbols(children)]
    return reached


def recursions(rules: Alternatives) -> Iterator[Recursion]:
    """The groups of essential rules' symbols, each after those that it uses."""
    below = {parent: [s for body in rules[parent] for s in _symbols(body)] for parent in rules}
    for group in _components(below):
        members = set(group)
        bodies = [body for symbol in group for body in rules[symbol]]
        yield Recursion(
            group,
            any(not members.isdisjoint(body[1:]) for body in bodies),
            any(not members.isdisjoint(body[:-1]) for body in bodies),
        )


def _symbols(children: Iterable[Child]) -> list[str]:
    return [child for child in children if isinstance(child, str)]


def _deriving(rules: list[Rule], needs_all: bool) -> set[str]:
    """The symbols with a rule in which all children, or any, are words or such symbols."""
    missing = []
    uses: dict[str, list[int]] = {}
    for number, (_, children) in enumerate(rules):
        symbols = _symbols(children)
        missing.append(len(symbols) if needs_all else int(len(symbols) == len(children)))
        for symbol in symbols:
            uses.setdefault(symbol, []).append(number)
    found: set[str] = set()
    agenda = [parent for (parent, _), count in zip(rules, missing) if not count]
    while agenda:
        if (symbol := agenda.pop()) not in found:
            found.add(symbol)
            for number in uses.get(symbol, []):
                missing[number] -= 1
                if not missing[number]:
                    agenda.append(rules[number][0])
    return found


def _components(below: dict[str, list[str]]) -> Iterator[list[str]]:
    """Tarjan's strongly connected components, without recursion."""
    lowest: dict[str, int] = {}
    open_symbols: list[str] = []
    for root in below:
        if root in lowest:
            continue
        lowest[root] = 0
        open_symbols.append(root)
        path = [(root, 0, iter(below[root]))]
        while path:
            symbol, depth, children = path[-1]
            child = next((child for child in children if child not in lowest), None)
            if child is not None:
                lowest[child] = len(open_symbols)
                path.append((child, len(open_symbols), iter(below[child])))
                open_symbols.append(child)
                continue
            path.pop()
            lowest[symbol] = min([depth, *(lowest[child] for child in below[symbol])])
            if lowest[symbol] == depth:
                group = open_symbols[depth:]
                del open_symbols[depth:]
                lowest.update(dict.fromkeys(group, len(below)))
                yield group
