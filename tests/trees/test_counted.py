"""A tree after its count."""

import pytest

import pcfg_tool as pcfg
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees.brackets import TreeReader
from support import ROOT, run, shell

AB, BA = "(S (A a) (B b))", "(S (B c) (A a))"


def counts(text, on_bad=None):
    reader = TreeReader(Source.of_text(text), on_bad, repeats=False)
    return [(reader.record.times, str(tree)) for tree in reader]


@pytest.mark.parametrize("count", ["3 ", "      3 ", "3\t", "3", "3 × ", "3x ", "003 "])
@pytest.mark.parametrize("tree", [AB, "(S\n  (A a)\n  (B b))"])
@pytest.mark.parametrize("on_bad", [None, pytest.fail])
def test_a_count_belongs_to_its_tree_alone(count, tree, on_bad):
    assert counts(f"{count}{tree}\n{BA}\n2 {tree}", on_bad) == [(3, AB), (1, BA), (2, AB)]


def test_a_number_inside_a_tree_is_a_word():
    assert counts("5 (E\n 1 (O +) 2)") == [(5, "(E 1 (O +) 2)")]


def test_the_counts_after_a_bad_tree_hold():
    faults = []
    assert counts(f"2 (S (A a)\n3 {AB}\n4 {BA}\n", faults.append) == [(3, AB), (4, BA)]
    assert [fault.place for fault in faults] == ["text:1"]


@pytest.mark.parametrize("count", ["-1", "0.5", "1.", "1,000", "9" * 13, "9" * 5000])
def test_what_is_no_count_gets_a_message(count):
    with pytest.raises(InputError, match=r"text:2: .*whole number"):
        counts(f"{AB}\n{count} {AB}")


@pytest.mark.parametrize("command", ["count", "induce", "unk -t 2 | pcfg_tool count"])
def test_uniq_changes_no_result(command):
    trees = f"{AB}\n{BA}\n\n{AB}\n{AB}\n"
    counted = shell(f"(sort | uniq -c; echo '0 (X x)') | pcfg_tool {command}", trees)
    assert counted == shell(f"pcfg_tool {command}", trees)


def test_filters_keep_the_count():
    script = "pcfg-read --drop-empty | pcfg-binarise -v 2 | pcfg-smooth -t 1 | pcfg-debinarise"
    lines = f"500 {AB}\n1 {BA}\n2 (NOPARSE d)\n"
    assert shell(script, lines).out == lines.replace("B c", "B UNK-L")
    assert run("words", stdin=lines).out == "500 a b\n1 c a\n2 d\n"


def test_a_large_count_costs_nothing_where_no_copies_are_made():
    assert '"count":1000000000000}' in run("count", stdin=f"{10**12} {AB}").out
    with pytest.raises(InputError, match=r"text:1: .*at most 1,000,000 times"):
        next(iter(TreeReader(Source.of_text(f"{10**12} {AB}"))))


def test_python_and_grep_get_the_copies(tmp_path):
    (tmp_path / "t").write_text(f"3 {AB}\n0 (X x)\n{BA}\n")
    assert list(map(str, pcfg.read_trees(tmp_path / "t"))) == [AB, AB, AB, BA]
    assert pcfg.induce(pcfg.read_trees(tmp_path / "t")).rules["S", ("A", "B")] == 0.75
    assert run("grep", "-c", "A", tmp_path / "t").out == "4\n"


def test_draw_shows_a_counted_tree_once_and_rerank_asks_for_its_columns():
    assert run("draw", stdin=f"3 {AB}").out == run("draw", stdin=AB).out
    reranker = ROOT / "tests/parsers/reranker/version-1.reranker"
    assert "expected a number, a rank" in run("rerank", reranker, stdin=f"3 {AB}", status=1).err
