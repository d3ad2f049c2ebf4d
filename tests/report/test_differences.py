"""What `eval` says of single sentences."""

import json
import pickle
import re

import pytest

import pcfg_tool as pcfg
from support import ROOT, run, shell

GOLD = [
    "(ROOT (S (NP (N a) (, ,) (N b)) (VP (V c) (PRT (R d))) (. .)))",
    "(ROOT (S (NP (N e)) (VP (V f))))",
    "(ROOT (S (NP-SBJ (-NONE- *)) (VP (V -LRB-) (N h))))",
]
TEST = [
    "(ROOT (S (XP (N a) (, ,) (N b)) (VP (V c)) (ADVP (R d)) (. .)))",
    GOLD[1],
    "(NOPARSE -LRB- h)",
]
DIFF = """\
sentence 1: a , b c d .
  missing  NP  1-3  a , b
  missing  VP  4-5  c d
  wrong    XP  1-3  a , b
  wrong    VP  4    c

sentence 3 (no parse): ( h
  missing  S   1-2  ( h
  missing  VP  1-2  ( h

"""


def evaluated(tmp_path, *options):
    (tmp_path / "gold").write_text("\n".join(GOLD))
    return run("eval", *options, tmp_path / "gold", stdin="\n".join(TEST)).out


def test_diff_lists_the_phrases_before_the_usual_table(tmp_path):
    assert evaluated(tmp_path, "--diff") == DIFF + evaluated(tmp_path)
    lines = []
    pcfg.evaluate(map(pcfg.read_tree, GOLD), map(pcfg.read_tree, TEST), diff=lines.append)
    assert lines == DIFF.splitlines()


def test_json_has_the_differences_and_the_means_over_sentences(tmp_path):
    figures = json.loads(evaluated(tmp_path, "--diff", "--json"))
    assert [found["sentence"] for found in figures["diff"]] == [1, 3]
    assert figures["diff"][0]["wrong"][1] == {"label": "VP", "tokens": [3, 4], "text": "c"}
    scores = pickle.loads(
        pickle.dumps(pcfg.evaluate(map(pcfg.read_tree, GOLD), map(pcfg.read_tree, TEST)))
    )
    assert figures["sentence_f1"] == scores.sentence_f1 == pytest.approx((50 + 100 + 0) / 3)
    assert (
        figures["unlabelled_sentence_f1"]
        == scores.unlabelled.sentence_f1
        == pytest.approx((75 + 100 + 0) / 3)
    )
    assert len(scores) == 11  # programs unpack it


def test_diff_of_dependencies_lists_arcs(tmp_path):
    row = "{}\t{}\t_\tX\t_\t_\t{}\t{}\t_\t_\n".format
    (tmp_path / "gold").write_text(row(1, "a", 2, "det") + row(2, "b", 0, "root"))
    test = row(1, "a", 2, "amod") + row(2, "b", 0, "root")
    lines = run("eval", "--diff", tmp_path / "gold", stdin=test).out.splitlines()
    assert lines[:4] == [
        "sentence 1: a b",
        "  missing  det   1  b -> a",
        "  wrong    amod  1  b -> a",
        "",
    ]


def test_the_manuals_example(tmp_path):
    block = re.search(
        r"(?s)```console\n\$ (.*?)\n\$ (.*?)\n(.*?)```", (ROOT / "docs/evaluating.md").read_text()
    )
    assert shell(f"{block[1]}\n{block[2]}", cwd=tmp_path, status=None).out == block[3]
