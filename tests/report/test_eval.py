"""The eval command on trees."""

import json

import pytest

from pcfg_tool.report.bootstrap import paired_bootstrap
from support import run

GOLD = "(ROOT (S (NP (D the) (N dog)) (VP (V saw) (NP (N us))) (. .)))\n"
WRONG = "(ROOT (S (D the) (VP (N dog) (N saw)) (X (N us) (. .))))\n"
OTHER = "(ROOT (S (NP (N cats)) (VP (V purr))))\n"
BROKEN = "(ROOT (S (NP (N rain)) (VP (V fell)))\n"


@pytest.fixture
def evaluate(tmp_path):
    def command(gold, test, *options, status=0):
        (tmp_path / "gold").write_text(gold)
        return run("eval", "gold", *options, stdin=test, cwd=tmp_path, status=status)

    return command


def test_the_table(evaluate):
    rows = [line.split() for line in evaluate(GOLD, WRONG, "--by-label").out.splitlines()]
    assert ["labelled", "F1", "28.57", "28.57"] in rows
    assert ["unlabelled", "recall", "50.00", "50.00"] in rows
    assert ["tagging", "accuracy", "75.00", "75.00"] in rows
    assert [row[:5] for row in rows[-4:]] == [
        ["NP", "2", "0", "2", "0"],
        ["VP", "1", "1", "1", "1"],
        ["X", "0", "1", "0", "1"],
        ["S", "1", "1", "0", "0"],
    ]


def test_short_sentences_and_noparse(evaluate):
    fits, long = (f"(ROOT (S{' (N a)' * length}))\n" for length in (40, 41))
    found = json.loads(evaluate(fits + long, f"{fits}(NOPARSE{' a' * 41})", "--json").out)
    assert (found["precision"], found["recall"], found["coverage"]) == (100, 50, 50)
    assert (found["up_to_40_words"]["sentences"], found["up_to_40_words"]["f1"]) == (1, 100)


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (f"{GOLD}\n{GOLD}", "gold:2 and stdin:3: sentence 2 differs at word 1: gold has 'cats'"),
        (GOLD, "gold:2: stdin ends before sentence 2"),
        (GOLD + OTHER * 2, "stdin:3: gold ends before sentence 3"),
        ("the dog saw us .\n", "stdin:1: expected a tree"),
        (GOLD + BROKEN, "stdin:2: a closing bracket is missing"),
    ],
)
def test_faults(evaluate, test, message):
    result = evaluate(GOLD + OTHER, test, status=1)
    assert message in result.err and not result.out


@pytest.mark.parametrize(
    ("gold", "test"),
    [
        (GOLD + BROKEN + OTHER, GOLD + GOLD + OTHER),
        (GOLD + GOLD + OTHER, GOLD + BROKEN + OTHER),
        (GOLD + BROKEN + OTHER, GOLD + BROKEN + OTHER),
        (GOLD + BROKEN + OTHER, GOLD + OTHER),
        (GOLD + OTHER + BROKEN, GOLD + OTHER + GOLD),
    ],
)
def test_a_skipped_tree_takes_its_counterpart_with_it(evaluate, gold, test):
    result = evaluate(gold, test, "--skip-bad", "--json")
    assert "skipped 1 bad tree" in result.err
    assert [json.loads(result.out)[key] for key in ("sentences", "f1")] == [2, 100]


def test_binarised_trees_get_one_warning(evaluate):
    warnings = evaluate(GOLD * 2, run("binarise", stdin=GOLD * 2).out).err
    assert warnings.count("debinarise") == 1 and "stdin:1" in warnings


def test_against(evaluate, tmp_path):
    (tmp_path / "other").write_text(WRONG * 20)
    assert "is significant" in evaluate(GOLD * 20, GOLD * 20, "--against", "other").out
    same = json.loads(evaluate(GOLD * 20, WRONG * 20, "--against", "other", "--json").out)
    assert (same["against"]["difference"], same["against"]["p_value"]) == (0, 1)


def test_the_bootstrap_agrees_with_the_normal_approximation():
    ours = [(1, 1)] * 110 + [(0, 1)] * 90
    theirs = [(1 - part, 1) for part, _ in ours]
    found = paired_bootstrap(ours, theirs)
    assert found == paired_bootstrap(ours, theirs)
    # The mean difference is 10 points, with a standard error of 7.04.
    assert found[:3] == pytest.approx((10, -3.8, 23.8), abs=1)
    assert found.p_value == pytest.approx(0.16, abs=0.04)


def test_two_sentences_prove_nothing():
    assert not paired_bootstrap([(1, 1)] * 2, [(0, 1)] * 2).is_significant


@pytest.mark.parametrize("arguments", [[], ["-"], ["gold", "--evalb", "--json"]])
def test_bad_usage(arguments):
    assert "--help" in run("eval", *arguments, status=2).err


def test_berkeley_parser_on_gum(shared):
    found = run("eval", "dev.mrg", "dev.berkeley.mrg", "--json", cwd=shared / "gum").out
    assert round(json.loads(found)["f1"], 2) == 82.77
