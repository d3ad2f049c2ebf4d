"""Smaller grammars for best-first search, made by merging symbols.

Most symbols of a binarised grammar are tails, which stand for the rest of a long rule. Of the rules
that fall together when tails are merged, the greatest weight is kept. So no tree is rated lower.
"""

from array import array
from collections.abc import Callable, Hashable, Mapping
from typing import NamedTuple

from pcfg_tool.grammar.tables import ABSENT, CHOICE, Tables
from pcfg_tool.grammar.transform.tabulate import with_rules
from pcfg_tool.parsers.chart.prepared import Prepared

_KNOWN_CHILDREN = 3  # with two, a few long sentences take longer than all the others together


class Projection(NamedTuple):
    """A grammar with the same numbers for symbols, and by symbol the one that stands for it."""

    grammar: Prepared
    images: "array[int]"


class _Tail(NamedTuple):
    first_children: tuple[int, ...]
    length: int
    original: int  # the first tail with the same children and weights


def without_duplicates(grammar: Prepared) -> Projection:
    """Merge tails such as NP|<DT,NN> and VP|<DT,NN>, which weigh the same over any words."""
    return _merged(grammar, lambda tail: tail.original)


def coarsened(grammar: Prepared) -> Projection:
    """Merge tails that begin alike and are equally long (Klein and Manning 2003)."""
    return _merged(grammar, lambda tail: (tail.first_children, tail.length))


def _merged(grammar: Prepared, likeness: Callable[[_Tail], Hashable]) -> Projection:
    tables = grammar.tables
    images = [*range(len(tables.kinds)), ABSENT]  # as an index, ABSENT finds the last
    firsts: dict[Hashable, int] = {}
    for symbol, tail in _tails(tables, _only_rules(grammar)).items():
        images[symbol] = firsts.setdefault(likeness(tail), symbol)
    rules: dict[tuple[int, int, int], float] = {}
    for parent, left, right, weight in zip(
        tables.parents, tables.lefts, tables.rights, tables.weights
    ):
        rule = images[parent], left, images[right]
        if weight > rules.get(rule, 0):
            rules[rule] = weight
    return Projection(Prepared(with_rules(tables, rules), grammar.start), array("i", images[:-1]))


def _only_rules(grammar: Prepared) -> dict[int, int]:
    """The rule of each symbol that has just one, and is only ever a right child."""
    tables, starts = grammar.tables, grammar.tables.parent_starts
    others = {grammar.root, *tables.lefts, *tables.entry_tags, *grammar.empty}
    others.update(*grammar.lifts)
    return {
        parent: rule
        for rule, parent in enumerate(tables.parents)
        if starts[parent + 1] - starts[parent] == 1
        and parent not in others
        and tables.kinds[parent] != CHOICE
    }


def _tails(tables: Tables, only_rules: Mapping[int, int]) -> dict[int, _Tail]:
    """Describe tails from short to long. Those that end in themselves are never reached."""
    longer: dict[int, list[int]] = {}
    for symbol, rule in only_rules.items():
        longer.setdefault(tables.rights[rule], []).append(symbol)
    tails = {}
    originals: dict[tuple[int, int, float], int] = {}
    rests = [(last, _Tail((last,), 1, last)) for last in longer if last not in only_rules]
    for right, rest in rests:
        for symbol in longer.get(right, ()):
            left, weight = tables.lefts[only_rules[symbol]], tables.weights[only_rules[symbol]]
            original = originals.setdefault((left, rest.original, weight), symbol)
            children = (left, *rest.first_children)[:_KNOWN_CHILDREN]
            tails[symbol] = _Tail(children, rest.length + 1, original)
            rests.append((symbol, tails[symbol]))
    return tails
