"""`info` on each kind of grammar. Models are in test_train.py."""

import pytest

from latent_support import facts
from support import run, shell

TREE = "(ROOT (NP (D the) (A old) (N dog)) (VP (V bit) (NP (N dog))))"


def test_rules_and_lexicon_and_their_compiled_form(tmp_path):
    shell("pcfg_tool induce g; pcfg_tool compile g > g.bin", TREE, cwd=tmp_path)
    plain, compiled = facts(tmp_path / "g"), facts(tmp_path / "g.bin")
    assert (plain.pop("kind"), compiled.pop("kind")) == ("rules and lexicon", "compiled grammar")
    assert compiled == plain | {"format version": "1"}
    counts = [
        "nonterminals",
        "tags",
        "words",
        "rules",
        "unary rules",
        "binary rules",
        "longer rules",
    ]
    assert [int(plain[name]) for name in counts] == [7, 4, 4, 4, 1, 2, 1]
    assert (plain["start symbol"], plain["weights"]) == ("ROOT", "probabilities")


@pytest.mark.parametrize(
    ("stage", "answer"), [("read", "not covered"), ("unk -t 1", "-u"), ("smooth -t 1", "-s")]
)
def test_unknown_words(tmp_path, stage, answer):
    shell(f"pcfg_tool {stage} | pcfg_tool induce g", TREE, cwd=tmp_path)
    assert facts(tmp_path / "g")["unknown words"].endswith(answer)


def test_a_written_grammar(tmp_path):
    (tmp_path / "g.cfg").write_text("S -> 'a' S 'b' | ")
    found = facts(tmp_path / "g.cfg")
    assert [found[name] for name in ("start symbol", "words", "empty rules")] == ["S", "2", "1"]


def test_a_feature_grammar_without_end(tmp_path):
    (tmp_path / "g.fcfg").write_text("%start S\nS[N=[UP=?n]] -> S[N=?n] 'a'\nS[N=0] -> B\nB -> 'b'")
    assert facts(tmp_path / "g.fcfg") == {
        "kind": "feature grammar",
        "start symbol": "S",
        "category names": "2",
        "words": "2",
        "rules": "2",
        "empty rules": "0",
        "lexicon entries": "1",
    }


def test_a_missing_file(tmp_path):
    assert "nowhere" in run("info", "nowhere", status=1, cwd=tmp_path).err
