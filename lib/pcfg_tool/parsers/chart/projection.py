"""A smaller grammar for A* search, made by merging symbols.

Most symbols of a binarised grammar are intermediate: they stand for the rest of a long rule. Of the
rules that fall together when those are merged, the greatest weight is kept, so no tree loses.
"""

from array import array
from collections.abc import Mapping
from typing import NamedTuple

from pcfg_tool.grammar.tables import ABSENT, CHOICE, Tables
from pcfg_tool.grammar.transform.tabulate import with_rules
from pcfg_tool.parsers.chart.prepared import Prepared

_KNOWN_CHILDREN = 3  # with two, a few long sentences take longer than all the others together


class Projection(NamedTuple):
    """A grammar with the same numbers for symbols, and by symbol the one that stands for it."""

    grammar: Prepared
    coarse_symbols: "array[int]"


class _Suffix(NamedTuple):
    first_children: tuple[int, ...]
    length: int


def coarsened(grammar: Prepared) -> Projection:
    """Merge intermediate symbols that begin alike and are equally long (Klein and Manning 2003)."""
    tables = grammar.tables
    coarse_symbols = [*range(len(tables.kinds)), ABSENT]  # as an index, ABSENT finds the last
    firsts: dict[_Suffix, int] = {}
    for symbol, suffix in _suffixes(tables, _only_rules(grammar)).items():
        coarse_symbols[symbol] = firsts.setdefault(suffix, symbol)
    rules: dict[tuple[int, int, int], float] = {}
    for parent, left, right, weight in zip(
        tables.parents, tables.lefts, tables.rights, tables.weights
    ):
        rule = coarse_symbols[parent], left, coarse_symbols[right]
        if weight > rules.get(rule, 0):
            rules[rule] = weight
    return Projection(
        Prepared(with_rules(tables, rules), grammar.start), array("i", coarse_symbols[:-1])
    )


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


def _suffixes(tables: Tables, only_rules: Mapping[int, int]) -> dict[int, _Suffix]:
    """Describe intermediate symbols, from short to long. One that ends in itself is left out."""
    longer: dict[int, list[int]] = {}
    for symbol, rule in only_rules.items():
        longer.setdefault(tables.rights[rule], []).append(symbol)
    suffixes = {}
    rests = [(last, _Suffix((last,), 1)) for last in longer if last not in only_rules]
    for right, rest in rests:
        for symbol in longer.get(right, ()):
            children = (tables.lefts[only_rules[symbol]], *rest.first_children)[:_KNOWN_CHILDREN]
            suffixes[symbol] = _Suffix(children, rest.length + 1)
            rests.append((symbol, suffixes[symbol]))
    return suffixes
