"""Totals and posteriors against exact fractions, with weights that no double's range can hold."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcfg_tool.grammar.rules import Grammar, Word
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.base import NoParse
from pcfg_tool.parsers.chart.bounds_kernel import best_outside
from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.fast import widening_searches
from pcfg_tool.parsers.chart.parser import ChartParser
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.parsers.chart.workspace import Workspace
from support import run

LABELS = "SABC"
LATE_WINNER = """
S -> X [.5] | Y [.5]
X -> 'a' X [.00001] | 'b' X [.98999] | 'c' [.01]
Y -> 'a' Y [.9899] | 'b' Y [.0001] | 'c' [.01]
"""


@st.composite
def extreme_grammars(draw):
    """A rule with no word has a later label among its children, so each sum is finite."""
    powers = st.one_of(st.integers(-3, 0), st.integers(-1020, 1020), st.just(-1070))
    weights = st.builds(math.ldexp, st.sampled_from([1, 3]), powers)
    word = st.sampled_from("ab").map(Word)
    child = st.one_of(st.sampled_from(LABELS), word)
    rules = {("S", ("A", "B")): draw(weights), ("A", (Word("a"),)): 1.0, ("B", (Word("b"),)): 0.5}
    for at, parent in enumerate(LABELS):
        below = st.sampled_from([*LABELS[at + 1 :], Word("a"), Word("b")])
        kinds = [st.lists(below, max_size=3), st.tuples(word, child), st.tuples(child, child, word)]
        for children in draw(st.lists(st.one_of(kinds), min_size=2, max_size=5)):
            rules[parent, tuple(children)] = draw(weights)
    return Grammar.of_productions(rules, "S")


def exact_total(grammar, words, doubled=None):
    """In fractions. The item `doubled` counts twice, which adds its posterior's share."""
    rules = defaultdict(list)
    for (parent, children), weight in grammar.productions().items():
        rules[parent].append((children, Fraction(weight)))

    @cache
    def inside(symbol, start, end):
        if isinstance(symbol, Word):
            return words[start:end] == [symbol.text]
        total = sum(weight * sequence(children, start, end) for children, weight in rules[symbol])
        return total * (1 + ((start, end, symbol) == doubled))

    @cache
    def sequence(children, start, end):
        if not children:
            return start == end
        first, rest = children[0], children[1:]
        last_split = end - sum(isinstance(child, Word) for child in rest)
        return sum(
            left * sequence(rest, split, end)
            for split in range(start, last_split + 1)
            if (left := inside(first, start, split))
        )

    return Fraction(inside("S", 0, len(words)))


def log(fraction):
    return math.log(fraction.numerator) - math.log(fraction.denominator)


@given(extreme_grammars())
@settings(max_examples=50)
def test_totals_and_posteriors_are_those_of_fractions(grammar):
    prepared = Prepared(tabulate(grammar))
    workspace = Workspace(prepared)
    exact = [Cyk(prepared, whole=True)], [Cyk(prepared, Beam(0, 1000))]
    for words in map(list, ["ab", "abb", "aabab"]):
        if not (total := exact_total(grammar, words)):
            with pytest.raises(NoParse):
                Sums(workspace, exact[0]).log_total(words)
            continue
        for searches in exact:
            assert Sums(workspace, searches).log_total(words) == pytest.approx(log(total), abs=1e-9)
        best = next(ChartParser(workspace, exact[0]).parses(words))
        assert best.log_weight <= log(total) + 1e-9
        pruned = Sums(workspace, widening_searches(prepared)).log_total(words)
        assert -math.inf < pruned <= log(total) + 1e-9

        _, items = Sums(workspace, exact[0]).posteriors(words, 1e-9)
        found = {(i, j, prepared.tables.label(symbol)): times for i, j, symbol, times, *_ in items}
        for item in [(i, j, label) for i, j in [(0, 1), (0, 2), (1, len(words))] for label in "AB"]:
            share = exact_total(grammar, words, item) / total - 1
            assert found.get(item, 0) == pytest.approx(float(share), abs=1e-8)


@pytest.mark.parametrize("options", [[], ["-r", "100"]])
def test_an_item_far_below_its_spans_best_may_win_later(tmp_path, options):
    (tmp_path / "g.pcfg").write_text(LATE_WINNER)
    parse, words = ["parse", tmp_path / "g.pcfg", *options], "a " * 80 + "b " * 80 + "c\n"
    total = math.log(0.5 * 0.01) + 80 * math.log(0.9899 * 0.0001)
    assert float(run(*parse, "--probability", stdin=words).out) == pytest.approx(total, abs=1e-9)
    assert run(*parse, "--decode", "max-recall", stdin=words).out == run(*parse, stdin=words).out


def test_a_unary_cycle_may_weigh_less_than_any_double(tmp_path):
    rules = "S -> A [1e-200]\nA -> B [1e-200]\nB -> C [1e-200] | B [.5]\nC -> S [1e-200] | 'a' [1]"
    (tmp_path / "g.pcfg").write_text(rules)
    found = run("parse", tmp_path / "g.pcfg", "--probability", stdin="a\n").out
    assert float(found) == pytest.approx(math.log(2) - 600 * math.log(10), abs=1e-9)


def test_outside_weights_below_the_range_of_doubles_keep_their_logarithms():
    rules = {("S", ("A", "B")): 1e-200, ("B", ("A", "C")): 1e-200}
    prepared = Prepared(tabulate(Grammar(rules, {("A", "a"): 1, ("C", "c"): 5e-324}, "S")))
    weights = best_outside(prepared.index, prepared.root)
    assert weights[prepared.tables.symbol("B")] == (1e-200, pytest.approx(math.log(1e-200)))
    assert weights[prepared.tables.symbol("C")] == (0, pytest.approx(2 * math.log(1e-200)))
    assert weights[prepared.tables.symbol("A")][1] == pytest.approx(
        2 * math.log(1e-200) + math.log(5e-324)
    )


def test_exact_search_is_within_the_manuals_tolerance_of_a_near_tie():
    rules = {("S", ("S", "S")): 0.001, ("S", ("A", "S")): 0.00100001}
    prepared = Prepared(tabulate(Grammar(rules, {("S", "a"): 0.5, ("A", "a"): 0.5}, "S")))
    found = next(ChartParser(Workspace(prepared), [Cyk(prepared)]).parses(["a"] * 40))
    best = 39 * math.log(0.00100001) + 40 * math.log(0.5)
    assert found.log_weight == pytest.approx(best, rel=1e-6)
