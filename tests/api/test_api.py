import doctest
import re

import nltk
import pytest

import pcfg_tool
from latent_support import VERSION_1
from support import ROOT, shell

SAMPLE = ROOT / "data" / "sample.mrg"
GRAMMARS = ROOT / "data" / "grammars"


def test_the_page_runs_and_names_all_that_is_public(tmp_path, monkeypatch):
    (tmp_path / "data").symlink_to(ROOT / "data")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "python.md").read_text()
    examples = "\n".join(re.findall(r"(?s)```pycon\n(.*?)```", page))
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(examples, {}, "", "", 0)
    )
    assert outcome.attempted and not outcome.failed
    assert all(getattr(pcfg_tool, name) and f"| `{name}" in page for name in pcfg_tool.__all__)


@pytest.mark.parametrize(("stage", "option"), [("unk", "-u"), ("smooth", "-s")])
def test_functions_give_what_commands_give(tmp_path, stage, option):
    trees = pcfg_tool.binarise(pcfg_tool.read_trees(SAMPLE), 1, 2)
    grammar = pcfg_tool.induce(getattr(pcfg_tool, stage)(trees, 1))
    pcfg_tool.save(grammar, tmp_path / "ours")
    script = f"""
        pcfg-binarise -h 1 -v 2 {SAMPLE} | pcfg-{stage} -t 1 | pcfg_tool induce g
        cmp g.rules ours.rules; cmp g.lexicon ours.lexicon; pcfg-parse {option} g
    """
    sentences = ["The zebra sleeps .", "( a )", ". ."]
    expected = shell(script, "\n".join(sentences), cwd=tmp_path).out.splitlines()
    for source in ([grammar], [tmp_path / "g"], [tmp_path / "g.rules", tmp_path / "g.lexicon"]):
        parser = pcfg_tool.load(*source, unknown=stage)
        assert list(map(str, pcfg_tool.parse(parser, sentences, jobs=2))) == expected


def test_hand_written_grammars_load():
    assert len(pcfg_tool.load(GRAMMARS / "catalan.cfg").parses("a a a a", 9)) == 5
    with pytest.raises(pcfg_tool.NoParse, match="zzz"):
        pcfg_tool.load(GRAMMARS / "agreement.fcfg").parses("zzz")


def test_trees_go_to_nltk_and_back():
    for tree in pcfg_tool.read_trees(SAMPLE):
        theirs = pcfg_tool.to_nltk(tree)
        assert theirs == nltk.Tree.fromstring(str(tree))
        assert pcfg_tool.from_nltk(theirs) == tree
    odd = nltk.Tree("", [("New York", "NNP"), "(", nltk.Tree("NP", [])])
    assert str(pcfg_tool.from_nltk(odd)) == "(ROOT (NNP New_York) -LRB- (NP (-NONE- *)))"


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("drop_empty", "(S (NP=2 (N a)) (VP-1 (V b)))"),
        ("strip_functions", "(S (NP (N a)) (VP (V b) (NP (-NONE- *))))"),
    ],
)
def test_each_option_of_read_trees_does_its_own_cleaning(tmp_path, option, expected):
    (tmp_path / "t").write_text("(S (NP=2 (N a)) (VP-1 (V b) (NP (-NONE- *))))")
    assert list(map(str, pcfg_tool.read_trees(tmp_path / "t", **{option: True}))) == [expected]


def test_load_passes_over_what_a_model_or_features_have_no_use_for():
    with pytest.warns(UserWarning, match="passed over"):
        assert pcfg_tool.load(VERSION_1, start="X", unknown="unk", fast=True).parses("cats sleep")
    with pytest.raises(pcfg_tool.NoParse, match="zzz"):
        pcfg_tool.load(GRAMMARS / "agreement.fcfg", unknown="unk", fast=True).parses("zzz")
