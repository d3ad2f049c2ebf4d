"""Head rules and lexicalising."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import lexicalise, unlexicalise
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import binarise, debinarise
from pcfg_tool.trees.brackets import read_tree
from support import run, shell

VERSION_1 = Path(__file__).with_name("version1.heads")
SYNTACTIC = HeadRules.load("syntactic")
DOG = "(ROOT (S (NP (DT the) (NN dog)) (VP (MD may) (VP (VB bark)))))\n"
ODD = st.sampled_from(["NP", "-NONE-", "a/b", "[", "]", "X[a/b]", "^", "|", "<", ">", "ADVP|PRT"])
TREES = st.recursive(
    st.builds(Tree, ODD, st.tuples(ODD | st.sampled_from(["a|<b>", "a^<b>"]))),
    lambda trees: st.builds(Tree, ODD, st.lists(trees | ODD, min_size=1, max_size=4)),
    max_leaves=8,
)


def top_label(text, rules):
    return next(lexicalise([read_tree(text)], rules)).label


@pytest.mark.parametrize(
    ("tree", "syntactic", "content"),
    [
        ("(VP (VBZ has) (VP (VBN left)))", "has/VBZ", "left/VBN"),
        ("(VP (VBZ is) (ADJP (JJ red)))", "is/VBZ", "red/JJ"),
        ("(PP-LOC (IN in) (NP (NN town)))", "in/IN", "town/NN"),
        ("(SBAR (IN that) (S (NP (PRP it)) (VP (VBD fell))))", "that/IN", "fell/VBD"),
        ("(NP (NN Kim) (POS 's))", "'s/POS", "Kim/NN"),
        ("(NP (NNS cats) (, ,) (NNS rats) (CC and) (NNS dogs))", "cats/NNS", "cats/NNS"),
        ("(NP (NNP Ada) (NNP Lovelace))", "Lovelace/NNP", "Ada/NNP"),
        ("(NP (NNP Baker) (NNP Street))", "Street/NNP", "Street/NNP"),
        ("(S (VP (-NONE- *)) (NP (NN rain)))", "rain/NN", "rain/NN"),
        ("(NEW (, ,) (A a/b) (B b))", "a-SLASH-b/A", "a-SLASH-b/A"),
    ],
)
def test_the_tables(tree, syntactic, content):
    assert top_label(tree, SYNTACTIC).endswith(f"[{syntactic}]")
    assert top_label(tree, HeadRules.load("content")).endswith(f"[{content}]")


@pytest.mark.parametrize(
    ("tree", "head"),
    [
        ("(S (VVFIN a) (V b) (V-HD c))", "c"),
        ("(S (X a) (VAFIN b) (VVFIN c))", "b"),
        ("(PP (NN a) (NN b) (NE c))", "b"),
        ("(NP (NN a) (KON b) (NN c))", "a"),
        ("(NP (X a) (PPER b) (PPER c))", "b"),
        ("(NP (X a) (X b))", "a"),
        ("(Y (X a) (X b) ($. c))", "b"),
    ],
)
def test_a_file_of_version_1(tree, head):
    assert f"[{head}/" in top_label(tree, HeadRules.load(VERSION_1))


@pytest.mark.parametrize("line", ["NP NN", "NP up NN", "NP-SBJ left NN", "version 2", "attach x"])
def test_bad_rules(line):
    with pytest.raises(InputError, match="text:2: "):
        HeadRules(Source.of_text(f"S left VP\n{line}"))


def test_rules_as_windows_saves_them(tmp_path):
    (tmp_path / "mine").write_bytes("* left *\r\n".encode("utf-16"))
    assert "S[the/DT]" in run("lexicalise", "--heads", tmp_path / "mine", stdin=DOG).out
    assert "content, syntactic" in run("lexicalise", "--heads", "mine", status=1).err
    assert "no head rules" in run("deps", "--heads", "/dev/null", status=1).err


@given(TREES)
def test_marks_come_off_again_even_after_binarising(tree):
    assert list(unlexicalise(debinarise(binarise(lexicalise([tree], SYNTACTIC), 2, 2)))) == [tree]


def test_the_pipeline(tmp_path):
    trees = DOG + "(NOPARSE a b)\n"
    assert shell("pcfg_tool lexicalise | pcfg_tool lexicalize --undo", trees).out == trees
    rules = shell("pcfg_tool lexicalise | pcfg_tool induce", DOG).out
    assert "ROOT -> S[may/MD] 1" in rules and "S[may/MD] -> NP[dog/NN] VP[may/MD] 1" in rules
    (tmp_path / "gold").write_text(DOG)
    scored = shell("pcfg_tool lexicalise gold | pcfg_tool eval gold", cwd=tmp_path)
    assert "lexicalise --undo" in scored.err
