"""Blank lines and other columns on their way through the tree filters."""

import pytest

from support import ROOT, run, shell

TREE = "(S (N dogs) (V bark))"


@pytest.mark.parametrize(
    ("command", "result"),
    [
        ("read", TREE),
        ("binarise", TREE),
        ("debinarise", TREE),
        ("unk -t 2", "(S (N UNK) (V UNK))"),
        ("smooth -t 1", TREE),
        ("lexicalise --undo", TREE),
        ("words", "dogs bark"),
    ],
)
def test_blank_lines_and_columns_pass(command, result):
    lines = f"\n2\t1\t-1.5\t{TREE}\n \n\n(S (N dogs)\n\n  (V bark))\n\n"
    out = run(*command.split(), "--keep-blank", stdin=lines).out
    assert out == f"\n2\t1\t-1.5\t{result}\n\n\n{result}\n\n"


def test_a_tree_that_loses_its_words_leaves_a_blank_line():
    lines = f"(S (-NONE- *))\n{TREE}\n"
    assert run("read", "--drop-empty", "--keep-blank", stdin=lines).out == f"\n{TREE}\n"


def test_columns_stay_without_the_option_and_through_score():
    script = "pcfg_tool parse --tsv sushi.pcfg | pcfg_tool score --keep-blank sushi.pcfg"
    grammar = ROOT / "data" / "grammars"
    assert shell(script, "\nzebras\n", cwd=grammar).out == "\n2\t1\t-inf\t-inf\n"
    assert run("words", stdin="\n2\t1\t-inf\t(NOPARSE a b)\n").out == "2\t1\t-inf\ta b\n"


@pytest.mark.parametrize("command", ["draw", "deps"])
def test_the_trees_in_columns_are_used(command):
    found = run(command, stdin=f"1\t1\t-0.5\t{TREE}\n").out
    assert found.removeprefix("weight -0.5\n") == run(command, stdin=TREE).out
