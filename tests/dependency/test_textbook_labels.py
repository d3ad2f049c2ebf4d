"""The labels of textbooks, and labels that the head rules lack."""

import pytest

import pcfg_tool as pcfg
from pcfg_tool.dependency.coverage import strange_labels
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import lexicalise
from pcfg_tool.files.source import Source
from support import ROOT, run

TABLES = ("content", "syntactic")
RULES = {name: HeadRules.load(name) for name in TABLES}
SPANISH = "(S (SN (Det el) (N perro)) (SV (V ladra)))"


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize("verb", ["V", "Vt", "Vi", "IV", "TV", "Verb", "VERB", "v", "V[NUM=pl]"])
def test_the_verb_heads_the_sentence(verb, table):
    tree = pcfg.read_tree(f"(S (NP (N people)) (VP ({verb} fish) (NP (N tanks))))")
    assert next(lexicalise([tree], RULES[table])).label.startswith("S[fish/")
    assert not strange_labels(tree, RULES[table])


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(S (NP (N people)) (VP (V fish) (NP (N tanks)) (PP (P with) (NP (N rods)))))",
            "2:nsubj:NOUN 0:root:VERB 2:obj:NOUN 5:case:ADP 2:obl:NOUN",
        ),
        (
            "(S (Aux does) (NP (Pron she)) (VP (Verb know) (NP (Proper-Noun Houston))))",
            "3:aux:AUX 3:nsubj:PRON 0:root:VERB 3:obj:PROPN",
        ),
        (
            "(NP (Det a) (Nominal (NOM (Adj late) (Noun flight)) (PP (Prep to) (PropN Rome))))",
            "3:det:DET 3:amod:ADJ 0:root:NOUN 5:case:ADP 3:nmod:PROPN",
        ),
        ("(S (NP (D the) (N king)) (V hates))", "2:det:DET 3:nsubj:NOUN 0:root:VERB"),
        ("(s (np (pn Kim)) (vp (v is) (adj old)))", "3:nsubj:PROPN 3:cop:AUX 0:root:ADJ"),
    ],
)
def test_relations_and_tags(tree, expected):
    tokens = pcfg.dependencies(pcfg.read_tree(tree))
    assert " ".join(f"{own.head}:{own.relation}:{own.upos}" for own in tokens) == expected


@pytest.mark.parametrize("command", ["lexicalise", "deps"])
def test_one_warning_names_the_tree_and_its_labels(command):
    trees = f"(S (NP (N we)) (VP (V go)))\n{SPANISH}\n(A (B b) (C c))\n"
    (warning,) = run(command, stdin=trees).err.splitlines()
    assert "stdin:2: the head rules know few" in warning and "SN, SV" in warning


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("(S (A a) (B b))", ["B"]),
        ("(S (NP (PPER er)) (VVFIN geht))", ["PPER", "VVFIN"]),
        ("(ROOT (INTJ (UH oh) (UH no) (. !)))", []),
        ("(S (NP (DT a) (NN b)) (VP (VBZ c)) (NEW d))", []),
        ("(NEW (OTHER word))", []),
        ("(NOPARSE a b)", []),
    ],
)
def test_which_trees_are_strange(tree, expected):
    for rules in RULES.values():
        assert strange_labels(pcfg.read_tree(tree), rules) == expected


def test_no_warning_for_penn_labels_or_a_table_that_fits():
    for tree in pcfg.read_trees(ROOT / "data" / "sample.mrg"):
        assert not any(strange_labels(tree, rules) for rules in RULES.values())
    for table in ("* left *", "S left SV\nSN right N", "S left VP\nsame VP SV\nothers SN Det N V"):
        assert not strange_labels(pcfg.read_tree(SPANISH), HeadRules(Source.of_text(table)))


def test_python_warns_at_the_callers_line():
    with pytest.warns(UserWarning, match="know few of a tree's labels") as caught:
        pcfg.dependencies(pcfg.read_tree(SPANISH))
    assert [warning.filename for warning in caught] == [__file__]
