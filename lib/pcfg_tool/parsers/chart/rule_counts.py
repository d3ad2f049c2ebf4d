"""How often the trees of some sentences are expected to use each rule of a grammar.

The kernel tallies the tables' rules over spans of words. Here the uses that involve a unary rule or
no words are added, and the tables' rules are traced back to the grammar's.
"""

import math
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Context, Decimal, localcontext
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.rules import Child, Rule, Word
from pcfg_tool.grammar.tables import ABSENT, CHOICE, Tables
from pcfg_tool.grammar.transform.closure import Endless, lifting_rules, summing_steps
from pcfg_tool.parsers.chart.chart_kernel import add_to
from pcfg_tool.parsers.chart.cyk import Cyk, Tallies
from pcfg_tool.parsers.chart.workspace import Workspace


class Counted(NamedTuple):
    """One sentence's tallies, and the lexicon entry behind each of its tags."""

    tallies: Tallies
    entries: list[int]


class RuleCounter:
    """Threads may share `count`; one of them should `add` the results, in a fixed order."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._grammar = workspace, workspace.grammar
        self._grammar.total_steps  # noqa: B018 (refuse endless sums before any sentence)
        self._search = Cyk(self._grammar, whole=True)
        tables = self._grammar.tables
        # With each entry as its own tag, a lookup tells which entries stand for a word.
        by_entry = tables._replace(entry_tags=range(len(tables.entry_tags)))
        self._entries = Lookup(by_entry, workspace.lookup.stand_in)
        self._rule_counts = array("d", bytes(8 * len(tables.parents)))
        self._lift_counts = array("d", bytes(8 * len(self._grammar.total_lifts)))
        self._entry_counts: dict[int, float] = defaultdict(float)

    def count(self, words: Sequence[str]) -> Counted:
        """One sentence's share; NoParse if it has no tree."""
        workspace, tag_of = self._workspace, self._grammar.tables.entry_tags
        found = list(map(self._entries.tags, words, range(len(words))))
        if not all(found):
            workspace.tags(words)  # it says which words are unknown
        tags = [tuple([(tag_of[entry], weight) for entry, weight in own]) for own in found]
        with workspace.chart() as chart:
            tallies = self._search.tallies(chart, tags)
            workspace.searched(chart)
        if tallies.log_total == -math.inf:
            raise workspace.no_tree(is_exact=True)
        return Counted(tallies, [entry for own in found for entry, _ in own])

    def add(self, counted: Counted) -> None:
        """Add a sentence's share to the sums."""
        add_to(self._rule_counts, counted.tallies.rules)
        add_to(self._lift_counts, counted.tallies.lifts)
        for entry, times in zip(counted.entries, counted.tallies.tags):
            self._entry_counts[entry] += times

    def counts(self) -> dict[Rule, float]:
        """The sums that are above 0, by the grammar's own rules."""
        tables, counts = self._grammar.tables, array("d", self._rule_counts)
        with localcontext(Context()):
            self._add_empty_trees(counts, self._add_lifts(counts))
        spelled = _Spellings(tables)
        found = dict(_whole_rules(tables, counts, spelled))
        for entry, times in self._entry_counts.items():
            if times and (tag := spelled.name(tables.entry_tags[entry])):
                found[tag, (Word(tables.word(entry)),)] = times
        return found

    def _add_lifts(self, counts: "array[float]") -> dict[int, float]:
        """Share each lift's count among its rules, and count the empty siblings by symbol."""
        tables, empty = self._grammar.tables, self._grammar.total_empty
        lifts = self._grammar.total_lifts
        by_pair = dict(zip(lifts, self._lift_counts))
        siblings = dict.fromkeys([*empty, ABSENT], 0.0)
        for pair, rule, sibling in lifting_rules(tables, empty):
            share = Decimal(tables.weights[rule]) * empty.get(sibling, 1) / lifts[pair]
            counts[rule] += by_pair[pair] * float(share)
            siblings[sibling] += by_pair[pair] * float(share)
        return siblings

    def _add_empty_trees(self, counts: "array[float]", nodes: dict[int, float]) -> None:
        """Empty trees grow from these nodes as a branching process, whatever the sentence is."""
        tables, empty = self._grammar.tables, self._grammar.total_empty
        shares: dict[int, float] = {}
        offspring: dict[tuple[int, int], float] = defaultdict(float)
        for parent, total in empty.items():
            for rule in tables.rules_of(parent):
                if all(child in empty for child in tables.children(rule)):
                    below = math.prod(empty[child] for child in tables.children(rule))
                    shares[rule] = float(Decimal(tables.weights[rule]) * below / total)
                    for child in tables.children(rule):
                        offspring[child, parent] += shares[rule]
        try:
            for source, target, weight in summing_steps(offspring):
                nodes[target] += weight * nodes[source]
        except Endless:
            raise InputError("the trees that derive no words have no finite mean size") from None
        for rule, share in shares.items():
            counts[rule] += nodes[tables.parents[rule]] * share


class _Spellings(dict[int, tuple[Child, ...]]):
    """The children that a symbol stands for: itself, a word, or the rest of a long rule."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._entries = dict(zip(tables.entry_tags, range(len(tables.entry_tags))))
        self[ABSENT] = ()

    def name(self, symbol: int) -> str:
        """A symbol's name in the grammar; empty for one that only the tables have."""
        starts = self._tables.label_starts
        return str(self._tables.label_text[starts[symbol] : starts[symbol + 1]], "utf-8")

    def __missing__(self, symbol: int) -> tuple[Child, ...]:
        tables, firsts, last = self._tables, list[Child](), symbol
        while not self.name(last) and last not in self._entries:
            (rule,) = tables.rules_of(last)
            firsts += self[tables.lefts[rule]]
            last = tables.rights[rule]
        name: Child = self.name(last) or Word(tables.word(self._entries[last]))
        return self.setdefault(symbol, (*firsts, name))


def _whole_rules(
    tables: Tables, counts: "array[float]", spelled: _Spellings
) -> Iterator[tuple[Rule, float]]:
    """A rule of the grammar is used as often as its first piece, or as its option of a choice."""
    for rule, times in enumerate(counts):
        if times and (parent := spelled.name(tables.parents[rule])):
            first, right = spelled[tables.lefts[rule]], tables.rights[rule]
            is_choice = right != ABSENT and tables.kinds[right] == CHOICE
            for own in tables.rules_of(right) if is_choice else [rule]:
                if counts[own]:
                    yield (parent, first + spelled[tables.rights[own]]), counts[own]
