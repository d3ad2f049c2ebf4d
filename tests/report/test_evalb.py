"""EVALB's parameters and report."""

import pytest

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report.evalb import report
from pcfg_tool.report.evalb_parameters import Parameters
from pcfg_tool.trees.brackets import read_tree
from pcfg_tool.trees.flat_kernel import flattened
from support import run

GOLD = "(TOP (S (NP-SBJ (N dogs)) (VP (V run) (PRT (RP off))) (. .)))"
TEST = "(TOP (S (X (N dogs)) (VP (V run) (ADVP (RB off)) (. .))))"


def first_row(parameters, gold=GOLD, test=TEST, times=1):
    """Length, status, matched, gold and test brackets, words and right tags; then complaints."""
    complaints = []
    pairs = [(1, [flattened(read_tree(tree)) for tree in (gold, test)])] * times
    lines = list(report(pairs, Parameters.read(Source.of_text(parameters)), complaints.append))
    return [int(lines[3].split()[at]) for at in (1, 2, 5, 6, 7, 9, 10)] + complaints


@pytest.mark.parametrize(
    ("parameters", "row"),
    [
        ("# nothing\n", [4, 0, 2, 5, 5, 4, 3]),
        ("LABELED 0", [4, 0, 4, 5, 5, 4, 3]),
        ("DELETE_LABEL TOP\nDELETE_LABEL .", [4, 0, 2, 4, 4, 3, 2]),
        ("DELETE_LABEL_FOR_LENGTH .", [3, 0, 2, 5, 5, 4, 3]),
        ("EQ_LABEL ADVP PRT\nEQ_LABEL RP RB", [4, 0, 3, 5, 5, 4, 4]),
        ("EQ_LABEL NP Y\nEQ_LABEL Y X", [4, 0, 2, 5, 5, 4, 3]),
        ("DELETE_LABEL RP", [4, 1, 0, 0, 0, 0, 0, "1 : Length unmatch (3|4)"]),
    ],
)
def test_parameters(parameters, row):
    assert first_row(parameters) == row


def test_other_words():
    test = GOLD.replace("dogs", "cats")
    assert first_row("", test=test)[-1] == "1 : Words unmatch (dogs|cats)"
    assert first_row("EQ_WORD cats dogs", test=test) == [4, 0, 5, 5, 5, 4, 4]
    assert first_row("MAX_ERROR 1", test=test, times=2)[1] == 1
    with pytest.raises(InputError, match="MAX_ERROR"):
        first_row("MAX_ERROR 1", test=test, times=3)


def test_a_quote_taken_for_a_possessive():
    trees = "(S (NP (N dogs) (POS ')) (N x))", "(S (NP (N dogs) ('' ')) (N x))"
    assert first_row("DELETE_LABEL ''", *trees)[1] == 1
    quotes = "DELETE_LABEL ''\nQUOTE_LABEL ''\nQUOTE_LABEL POS"
    assert first_row(quotes, *trees) == [3, 0, 2, 2, 2, 3, 2]


def test_noparse_is_skipped():
    assert first_row("", test="(NOPARSE dogs run off .)") == [4, 2, 0, 0, 0, 0, 0]


@pytest.mark.parametrize("line", ["LABELLED 1", "CUTOFF_LEN many", "EQ_LABEL A", "QUOTE_LABEL A B"])
def test_bad_parameters(line):
    with pytest.raises(InputError, match=f"text:2: .*{line.split()[0]}"):
        first_row(f"DEBUG 0\n{line}")


def test_the_option_may_stand_anywhere(tmp_path):
    (tmp_path / "gold").write_text(GOLD)
    (tmp_path / "test").write_text(test := TEST.replace("(X (N dogs))", "(N dogs)"))
    for line in ("gold test --evalb", "--evalb gold test", "gold --evalb test", "--evalb gold"):
        out = run("eval", *line.split(), stdin=test, cwd=tmp_path).out
        assert "Bracketing Recall         =  75.00" in out


@pytest.mark.parametrize("parameters", [["evalb.prm"], []])
def test_the_report_is_evalbs(shared, parameters):
    out = run("eval", "dev.mrg", "dev.berkeley.mrg", "--evalb", *parameters, cwd=shared / "gum").out
    assert out.encode() == (shared / "gum" / "dev.berkeley.evalb").read_bytes()


def evalb(folder, gold, test, *parameters, status=0):
    (folder / "gold").write_text(gold)
    return run("eval", "gold", "--evalb", *parameters, stdin=test, cwd=folder, status=status)


def test_an_unlabelled_root_is_a_bracket_and_other_roots_are_none(tmp_path):
    trees = ["( (S (N a)))", "(S1 (S (N a)))", "(ROOT (S (N a)))"]
    out = evalb(tmp_path, "\n".join(trees[:1] * 2 + trees[1:2]), "\n".join(trees)).out
    assert [line.split()[5:8] for line in out.splitlines()[3:6]] == [
        ["2", "2", "2"],
        ["1", "2", "1"],
        ["1", "1", "1"],
    ]


@pytest.mark.parametrize(
    ("gold", "test", "statuses"),
    [
        ("{0}\n{0}\n{0}\n", "{0}\n\n{0}\n", "020"),
        ("{0}\n{0}\n{0}\n", "\n{0}\n\n\n", "202"),
        ("{0}\n{0}\n", "\n{0}\n\n{0}\n\n", "00"),
    ],
)
def test_a_blank_line_is_a_failed_parse_where_a_tree_is_missing(tmp_path, gold, test, statuses):
    lines = evalb(tmp_path, gold.format(GOLD), test.format(GOLD)).out.splitlines()
    assert "".join(line.split()[2] for line in lines[3 : 3 + len(statuses)]) == statuses


def test_unequal_counts_come_first(tmp_path):
    trees = [f"(S (N w{number}))\n" for number in range(30)]
    out, err, _ = evalb(tmp_path, "".join(trees), "".join(trees[1:]), status=1)
    assert not out and err.count("\n") == 1 and "gold has 30 and stdin has 29" in err


@pytest.mark.parametrize(
    ("gold", "test", "rows"),
    [
        (
            "(P this) (Q is)\n(S (P a))",
            "(P this) (R is)\n(S (P a))",
            ["2 0 0 0 0 1", "1 0 1 1 1 1"],
        ),
        ("(S (A (P this)) (Q is))", "(A (P this)) (Q is)", ["2 0 1 2 1 2"]),
        ("(P a) (Q b)\n(P c) (Q d)", "\n(P c) (Q d)", ["2 2 0 0 0 0", "2 0 0 0 0 2"]),
        ("(TOP (P a)) (TOP (P b))", "(TOP (P a)) (TOP (P b))", ["1 0 0 0 0 1"] * 2),
        ("(P a) (Q b)", "(P a)\n(Q b)", ["1 0 0 0 0 1"] * 2),
    ],
)
def test_a_line_with_no_outer_bracket_is_one_sentence(tmp_path, gold, test, rows):
    table = evalb(tmp_path, gold, test).out.split("=" * 76)[1].strip().splitlines()
    assert [" ".join(line.split()[at] for at in (1, 2, 5, 6, 7, 10)) for line in table] == rows
