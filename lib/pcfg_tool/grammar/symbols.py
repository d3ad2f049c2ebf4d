"""What a grammar's symbols can do: derive words, derive nothing, be reached, recur."""

from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

from pcfg_tool.grammar.graphs import Graph
from pcfg_tool.grammar.rules import Child, Rule

Productions = dict[Rule, float]


def labels_in(children: Iterable[Child]) -> list[str]:
    """The nonterminals among some children."""
    return [child for child in children if type(child) is str]


def deriving(rules: Sequence[Rule], needs_all: bool = True) -> set[str]:
    """The symbols with a rule in which all children, or any, are words or such symbols."""
    missing = []
    uses: dict[str, list[int]] = {}
    for number, (_, children) in enumerate(rules):
        labels = labels_in(children)
        missing.append(len(labels) if needs_all else int(len(labels) == len(children)))
        for label in labels:
            uses.setdefault(label, []).append(number)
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


def cheapest(rules: Sequence[Rule], costs: Iterable[int]) -> dict[str, int]:
    """For each symbol with a tree, the least sum of its rules' costs, none of them negative.

    This is Knuth's generalisation of Dijkstra's algorithm.
    """
    sums = list(costs)
    missing = [0] * len(rules)
    users: dict[str, list[int]] = {}
    for number, (_, children) in enumerate(rules):
        for child in labels_in(children):
            users.setdefault(child, []).append(number)
            missing[number] += 1
    queue = [(sums[at], rules[at][0]) for at, count in enumerate(missing) if not count]
    heapify(queue)
    found: dict[str, int] = {}
    while queue:
        cost, symbol = heappop(queue)
        if symbol not in found:
            found[symbol] = cost
            for user in users.get(symbol, ()):
                sums[user] += cost
                missing[user] -= 1
                if not missing[user] and rules[user][0] not in found:
                    heappush(queue, (sums[user], rules[user][0]))
    return found


def word_counts(rules: Iterable[Rule]) -> list[int]:
    """How many words stand among each rule's children."""
    return [len(children) - len(labels_in(children)) for _, children in rules]


def fewest_words(rules: Iterable[Rule]) -> dict[str, int]:
    """The length of each symbol's shortest string. A symbol that derives none is left out."""
    rules = list(rules)
    return cheapest(rules, word_counts(rules))


def nullable(rules: Iterable[Rule]) -> set[str]:
    """The symbols that derive the empty string."""
    rules = list(rules)
    if all(children for _, children in rules):
        return set()
    return deriving([rule for rule in rules if all(type(child) is str for child in rule[1])])


def reachable(rules: Iterable[Rule], start: str) -> set[str]:
    """The symbols that the start symbol can be rewritten to, and itself."""
    below: dict[str, list[Child]] = {}
    for parent, children in rules:
        below.setdefault(parent, []).extend(children)
    reached, agenda = {start}, [start]
    while agenda:
        new = labels_in(set(below.get(agenda.pop(), ())) - reached)
        reached.update(new)
        agenda += new
    return reached


def useful(productions: Productions, start: str) -> Productions:
    """The rules that take part in some tree of the start symbol."""
    rules = [rule for rule, weight in productions.items() if weight > 0]
    productive = deriving(rules)
    used = set(labels_in({child for _, children in rules for child in children}))
    if barren := used - productive:
        rules = [rule for rule in rules if barren.isdisjoint(rule[1])]
    reached = reachable(rules, start)
    return {rule: productions[rule] for rule in rules if rule[0] in reached}


def sums_by_parent(productions: Productions) -> dict[str, float]:
    """The summed weight of each symbol's rules."""
    sums: dict[str, float] = {}
    for (parent, _), weight in productions.items():
        sums[parent] = sums.get(parent, 0.0) + weight
    return sums


def normalised(productions: Productions) -> Productions:
    """Each symbol's weights, scaled so that they sum to 1. None of those sums may be 0."""
    sums = sums_by_parent(productions)
    return {rule: weight / sums[rule[0]] for rule, weight in productions.items()}


def is_weighted(productions: Productions) -> bool:
    """Whether any weight is other than the 1 that a rule without a weight gets."""
    return any(weight != 1 for weight in productions.values())


def left_corners(rules: Iterable[Rule], empty: set[str]) -> Graph:
    """For each symbol, the children that can come first."""
    graph: Graph = {}
    for parent, children in rules:
        for child in children:
            if type(child) is str:
                graph.setdefault(parent, []).append(child)
            if child not in empty:
                break
    return graph


def only_children(rules: Iterable[Rule], empty: set[str]) -> Graph:
    """For each symbol, the children that can cover all its words."""
    graph: Graph = {}
    for parent, children in rules:
        solid = [child for child in children if child not in empty]
        if len(solid) < 2:
            graph.setdefault(parent, []).extend(labels_in(solid or children))
    return graph
