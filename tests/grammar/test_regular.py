"""The self-embedding test."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.grammar.analysis.regular import recursions, self_embedding
from pcfg_tool.grammar.rules import Grammar, Word


def grammar(text):
    """`S:aSb S:` has two rules; capitals are nonterminals."""
    rules = [(rule[0], rule[2:]) for rule in text.split()]
    return Grammar.of_productions(
        {(a, tuple(c if c.isupper() else Word(c) for c in body)): 1.0 for a, body in rules}
    )


@pytest.mark.parametrize(
    ("rules", "embedding"),
    [
        ("S:aS S:a", ""),
        ("S:LR L:La L: R:bR R:b", ""),
        ("S:aSb S:", "S"),
        ("S:SS S:a", "S"),
        ("S:xA A:aB B:Ab B:b", "AB"),
        ("S:ESa S:b E:EE E:", ""),
        ("S:a U:aUb U:c", ""),
        ("S:a S:aSD D:dD", ""),
        ("S:aSb", ""),
    ],
)
def test_self_embedding(rules, embedding):
    assert self_embedding(grammar(rules), "S") == list(embedding)


def test_a_rule_of_weight_zero_takes_no_part():
    nested = grammar("S:aSb S:c")
    assert self_embedding(nested, "S")
    assert not self_embedding(nested._replace(rules=dict.fromkeys(nested.rules, 0.0)), "S")


@given(
    st.fixed_dictionaries({s: st.lists(st.sampled_from("ABCDEF"), max_size=2) for s in "ABCDEF"})
)
def test_groups_are_the_symbols_that_reach_each_other(below):
    reach = {symbol: {symbol} for symbol in below}
    for _ in below:
        reach = {s: reach[s].union(*(reach[child] for child in below[s])) for s in below}
    groups = recursions({symbol: [tuple(children)] for symbol, children in below.items()})
    expected = {frozenset(t for t in reach[s] if s in reach[t]) for s in below}
    assert {frozenset(group.symbols) for group in groups} == expected
