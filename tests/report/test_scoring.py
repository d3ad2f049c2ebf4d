"""Bracket scores, on examples small enough to count by hand."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report.scoring import evaluate
from pcfg_tool.report.spans import Bracketing, count_crossing
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader, read_tree

GOLD = "(ROOT (S (NP (D the) (N dog)) (VP (V saw) (NP (N us))) (. .)))"


def scores(gold, test):
    return evaluate(*(TreeReader(Source.of_text(text), failures=True) for text in (gold, test)))


def test_counts():
    found = scores(GOLD, "(ROOT (S (D the) (VP (N dog) (N saw)) (X (N us) (. .))))")
    assert (found.precision, found.recall, found.f1) == pytest.approx((100 / 3, 25, 200 / 7))
    assert found.unlabelled.recall == 50
    assert (found.average_crossing, found.no_crossing, found.tagging_accuracy) == (1, 0, 75)


@pytest.mark.parametrize(
    ("gold", "test"),
    [
        (GOLD, "(TOP (S (NP (D the) (N dog)) (VP (V saw) (NP (N us) (N .)))))"),
        (GOLD, "(S (NP (D the) (N dog)) (VP (V saw) (NP (N us))) (. .))"),
        ("( (S (NP-SBJ-1 (-NONE- *)) (VP=2 (V go))))", "(ROOT (S (VP (V go))))"),
        ("(ROOT (VP (V go) (PRT (RP up))))", "(ROOT (VP (V go) (ADVP (RP up))))"),
        ("(ROOT (NP (N caf\u00e9)))", "(ROOT (NP (N cafe\u0301)))"),
        ("(S (A a) (B b))", "(S (A a) (B b))"),
        ("(E (E (E 1) + (E 2)) * (E 3))", "(E (E (E 1) + (E 2)) * (E 3))"),
    ],
)
def test_what_makes_no_difference(gold, test):
    found = scores(gold, test)
    assert (found.f1, found.exact_match, found.tagging_accuracy) == (100, 100, 100)


@pytest.mark.parametrize("failure", ["(NOPARSE the dog saw us .)", "(())"])
def test_an_unparsed_sentence_loses_its_recall(failure):
    found = scores(f"{GOLD}\n{GOLD}", f"{GOLD}\n{failure}")
    assert (found.precision, found.recall, found.coverage, found.exact_match) == (100, 50, 50, 50)


def test_a_repeated_bracket_matches_once():
    assert scores("(ROOT (NP (N a)))", "(ROOT (NP (NP (N a))))").precision == 50


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (
            GOLD.replace("dog", "cat"),
            "sentence 1 differs at word 2: gold has 'dog', test has 'cat'",
        ),
        ("(NOPARSE the dog)", "word 3: gold has 'saw', test has no more words"),
        (GOLD * 2, "sentence 2 is in the test file"),
        ("", "sentence 1 is in the gold file"),
    ],
)
def test_files_that_do_not_line_up(test, message):
    with pytest.raises(InputError, match=message):
        scores(GOLD, test)


def test_deep_trees():
    left = "(X " * 9999 + "(W a)" + " (W a))" * 9999
    right = "(X (W a) " * 9999 + "(W a)" + ")" * 9999
    assert scores(left, right).crossing == 9998


@st.composite
def shapes(draw, length):
    if length == 1:
        return Tree("X", [Tree("W", ["a"])]) if draw(st.booleans()) else Tree("W", ["a"])
    cuts = [0, *sorted(draw(st.sets(st.integers(1, length - 1), min_size=1, max_size=2))), length]
    return Tree("X", [draw(shapes(end - start)) for start, end in pairwise(cuts)])


@given(shapes(9), shapes(9))
def test_crossing_follows_its_definition(gold, test):
    gold, test = Bracketing.of(gold).spans, Bracketing.of(test).spans
    plain = sum(any(a < i < b < j or i < a < j < b for _, a, b in gold) for _, i, j in test)
    assert count_crossing(gold, test, 9) == plain


def test_berkeley_parser_on_gum(shared):
    files = (TreeReader(Source(shared / "gum" / name)) for name in ("dev.mrg", "dev.berkeley.mrg"))
    assert round(evaluate(*files).f1, 2) == 82.77


PHRASES = "(NP (N a)) (VP (V b))"


@pytest.mark.parametrize(
    ("gold", "test", "f1"),
    [
        ("(FRAG {0})", "(S {0})", 200 / 3),
        ("(S {0})", "(FRAG {0})", 200 / 3),
        ("(S {0}) (FRAG {0})", "(S {0}) (S {0})", 500 / 6),
        ("(S (S {0}))", "(S {0})", 600 / 7),
        ("(S {0})", "(ROOT (S {0}))", 100),
        ("(S1 (S {0}))", "( (VROOT (FRAG {0})))", 200 / 3),
        ("(START (S {0})) (START (S {0}))", "(START (X {0})) (ROOT (X {0}))", 200 / 3),
        ("(SENT {0}) (SENT {0})", "(SENT (X (N a)) (VP (V b)))\n(())", 200 / 6),
    ],
)
def test_only_a_wrapper_is_a_root(gold, test, f1):
    assert scores(gold.format(PHRASES), test.format(PHRASES)).f1 == pytest.approx(f1)


def test_a_bracket_equals_its_name():
    assert scores("(S (X -LSB-) (X -RCB-))", "(S (X [) (X }))").tagging_accuracy == 100


def test_crossing_is_averaged_over_the_parsed_sentences_alone():
    gold = read_tree("(ROOT (X (A a) (B b)) (C c))")
    tests = map(read_tree, ["(ROOT (A a) (X (B b) (C c)))", "(NOPARSE a b c)"])
    assert evaluate([gold, gold], tests).average_crossing == 1
