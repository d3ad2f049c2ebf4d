"""From trees to CoNLL-U."""

import json

import conllu
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pcfg_tool.dependency.convert import dependencies
from pcfg_tool.dependency.head_rules import TABLES, HeadRules
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import read_tree
from pcfg_tool.trees.sentences import sentence
from support import ROOT, run, shell

RULES = {name: HeadRules.load(name) for name in TABLES} | {
    side: HeadRules(Source.of_text(f"attach universal\n* {side} *")) for side in ("left", "right")
}
TAGGED = """NN dog, NNP Kim, VBZ is, VBN seen, VB go, TO to, IN of, IN because, RB as, RB well,
    CC and, : ;, HYPH -, -NONE- *, EX there, JJ red, POS 's"""
WORDS = st.sampled_from([read_tree(f"({pair})") for pair in [*TAGGED.split(","), ", ,"]])
LABELS = st.sampled_from("S SQ SBAR VP NP NP-SBJ PP ADJP-PRD UCP PRN CONJP X".split())  # noqa: SIM905
TREES = st.recursive(
    WORDS,
    lambda trees: st.builds(Tree, LABELS, st.lists(trees | st.just("w"), min_size=1, max_size=7)),
    max_leaves=20,
)


def arcs(tree, table="content"):
    [found] = dependencies([read_tree(tree)], RULES[table])
    return " ".join(f"{word.head}:{word.relation}" for word in found.words)


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(S (NP (PRP We)) (VP (VBD gave) (NP (PRP it)) (NP (CD two) (JJ old) (NNS figs))))",
            "2:nsubj 0:root 2:iobj 6:nummod 6:amod 2:obj",
        ),
        (
            "(S (NP (PRP It)) (VP (VBD was) (VP (VBN seen) (PP (IN by) (NP-LGS (PRP us))))))",
            "3:nsubj:pass 3:aux:pass 0:root 5:case 3:obl:agent",
        ),
        (
            "(S (NP (NP (NNP Kim) (POS 's)) (NN dog)) (VP (VBZ is) (ADJP (JJ old))) (. .))",
            "3:nmod:poss 1:case 5:nsubj 5:cop 0:root 5:punct",
        ),
        ("(S (NP (EX There)) (VP (VBZ is) (NP (NN hope))))", "2:expl 0:root 2:nsubj"),
        ("(S (NP-SBJ (EX There)) (VP (VBZ is) (NP-PRD (NN hope))))", "2:expl 0:root 2:nsubj"),
        ("(VP (VB tell) (NP (PRP us)) (SBAR-NOM (S (VP (VB go)))))", "0:root 1:iobj 1:ccomp"),
        ("(VP (VB left) (S-PRP (VP (TO to) (VP (VB eat)))))", "0:root 3:mark 1:advcl"),
        (
            "(NP (NNS cats) (, ,) (NNS rats) (CC and) (NNS dogs))",
            "0:root 3:punct 1:conj 5:cc 1:conj",
        ),
        (
            "(S (PP (IN Because) (IN of) (NP (NN rain))) (, ,) (NP (PRP we)) (VP (VBD left)))",
            "3:case 1:fixed 6:obl 3:punct 6:nsubj 0:root",
        ),
        (
            "(VP (VB try) (S (NP-SBJ (-NONE- *)) (VP (TO to) (VP (VB go) (NP-TMP (NN today))))))",
            "0:root 3:mark 1:xcomp 3:obl:unmarked",
        ),
        (
            "(NP (NP (NNS dogs)) (SBAR (WHNP (WDT that)) (S (VP (VBP bark)))))",
            "0:root 3:nsubj 1:acl:relcl",
        ),
        ("(NP (NNP Dr.) (NNP Ada) (NNP Byron))", "2:nmod:desc 0:root 2:flat"),
    ],
)
def test_relations(tree, expected):
    assert arcs(tree) == expected


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    ("clause", "noun", "is_agent"),
    [
        ("(VP (VBD was) (VP (VBN seen) {}))", "NNP Ann", True),
        ("(VP (VBZ has) (VP (VBN been) (VP (VBN seen) {})))", "NNP Ann", True),
        ("(SQ (VBD Was) (NP (PRP it)) (VP (VBN seen) {}))", "NNP Ann", True),
        ("(NP (NP (NNS dogs)) (VP (VBN seen) {}))", "NNP Ann", True),
        ("(VP (VBZ has) (VP (VBN sat) {}))", "NNP Ann", False),
        ("(VP (VBD sat) {})", "NNP Ann", False),
        ("(VP (VBD was) (VP (VBN done) {}))", "NNP Friday", False),
        ("(VP (VBD was) (VP (VBN cut) {}))", "NN %", False),
    ],
)
def test_agents_with_no_function_tag(clause, noun, is_agent, table):
    assert ("obl:agent" in arcs(clause.format(f"(PP (IN by) (NP ({noun})))"), table)) == is_agent


def test_syntactic_heads():
    tree = "(S (NP (PRP We)) (VP (MD may) (VP (VB go) (PP (IN by) (NP (NN bus))))))"
    assert arcs(tree, "syntactic") == "2:nsubj 0:root 2:xcomp 3:obl 4:obj"


@pytest.mark.parametrize("table", TABLES)
def test_auxiliaries_under_either_table(table):
    tree = read_tree("(VP (VBZ has) (VP (VBN had) (NP (NN tea))))")
    [found] = dependencies([tree], RULES[table])
    assert [word.upos for word in found.words] == ["AUX", "VERB", "NOUN"]


@settings(max_examples=200)
@given(TREES, st.sampled_from(list(RULES)))
@example(read_tree("(X (NN a) (: as) (RB well))"), "content")
@example(read_tree("(E (E 1) + (E 2))"), "content")
def test_any_tree_gives_one_root_and_no_cycle(tree, table):
    [found] = dependencies([tree], RULES[table])
    assert found.forms == (sentence(tree) or ["_"])
    assert len(found.dependents()[0]) == 1
    assert len(found.heads_first()) == len(found.words)


def test_the_conllu_package_reads_it():
    trees = "(S (NP (CD 10\u00a0000)) (VP (VBP are) (JJ #)))\n(NOPARSE a b)\n(S (-NONE- *))\n"
    first, unparsed, empty = conllu.parse(run("deps", stdin=trees).out)
    assert [word["upos"] for word in first] == ["NUM", "AUX", "ADJ"]
    assert first.to_tree().token["form"] == "#" and first[0]["form"] == "10\u00a0000"
    assert unparsed.metadata == {"sent_id": "2", "text": "a b", "parse": "NOPARSE"}
    assert len(unparsed.to_tree().children) == len(empty) == 1


def test_marks_make_no_difference():
    trees = (ROOT / "data" / "sample.mrg").read_text()
    marked = "pcfg_tool lexicalise | pcfg_tool binarise -v 2 | pcfg_tool deps"
    assert shell(marked, trees).out == run("deps", stdin=trees).out


@pytest.mark.parametrize("command", ["deps", "lexicalise"])
def test_the_deepest_tree(command):
    tree = "(VP (VB a) " * 9999 + "(NN end)" + ")" * 9999
    assert "end" in run(command, stdin=tree).out


def test_accuracy_on_gum(shared):
    script = "pcfg_tool deps dev.mrg | pcfg_tool eval dev.conllu --json"
    found = json.loads(shell(script, cwd=shared / "gum").out)
    assert found["uas"] >= 89 and found["las"] >= 85
