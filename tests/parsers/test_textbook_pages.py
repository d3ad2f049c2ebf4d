"""The kernels' oracles, themselves held against a worked example and against brute force."""

import doctest
from fractions import Fraction

import pytest
from hypothesis import given, settings

from brute_force import best_weights, grammars
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.textbook import cyk, inside, outside

HALF, QUARTER, EIGHTH = (Fraction(1, n) for n in (2, 4, 8))
RULES = {"S NP VP": 1, "NP NP PP": HALF, "PP IN NP": 1, "VP V NP": HALF, "VP VP PP": QUARTER}
SUSHI = Grammar(
    {(rule.split()[0], tuple(rule.split()[1:])): weight for rule, weight in RULES.items()},
    {("NP", "we"): QUARTER, ("NP", "sushi"): EIGHTH, ("NP", "sticks"): EIGHTH}
    | {("IN", "with"): 1, ("V", "eat"): 1},
)


@pytest.mark.parametrize("page", [cyk, inside, outside])
def test_a_pages_example_runs(page):
    assert doctest.testmod(page) == (0, 2)


def test_two_attachments_in_exact_fractions():
    words = ["we", "eat", "sushi", "with", "sticks"]
    weight, tree = cyk.cyk(SUSHI, words)[0, 5]["S"]
    assert (weight, tree[1][1].words()) == (Fraction(1, 1024), words[2:])
    assert inside.inside(SUSHI, words)[0, 5]["S"] == Fraction(3, 2048)
    found = outside.posteriors(SUSHI, words, "S")
    assert [found["NP", 2, 5] * 3, found["VP", 1, 3] * 3, found["PP", 3, 5]] == [2, 1, 1]
    assert ("S", 0, 3) not in found


def test_a_cycle_is_summed_over_all_its_laps():
    grammar = Grammar({("S", ("A",)): 1, ("A", ("S",)): 0.5}, {("A", "a"): 0.25})
    assert cyk.cyk(grammar, "a")[0, 1]["S"].weight == 0.25
    assert inside.inside(grammar, "a")[0, 1]["S"] == pytest.approx(0.5)
    assert outside.posteriors(grammar, "a", "S")["A", 0, 1] == pytest.approx(2)


def test_endless_sums_and_long_rules_are_refused():
    with pytest.raises(ValueError, match="endless"):
        inside.inside(Grammar({("S", ("S",)): 1}, {("S", "a"): 1}), "a")
    with pytest.raises(ValueError, match="`S -> A B C` needs binarising"):
        cyk.cyk(Grammar({("S", ("A", "B", "C")): 1}, {}), "a")


@given(grammars())
@settings(max_examples=30)
def test_cyk_finds_what_brute_force_finds(grammar):
    found, ranked = (best_weights(grammar, list("abab"), count) for count in (1, 2))
    for item in [(label, start, 4) for label in "SAB" for start in range(4)]:
        assert found.get(item, []) == pytest.approx(ranked.get(item, [])[:1], 1e-9, 0)
