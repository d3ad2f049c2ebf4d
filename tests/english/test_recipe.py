"""The repairs and variants that the English models learn from."""

import gzip
from random import Random

import pytest
from english.repairs import repaired

from english import text, variants
from latent_support import trees_of

CLAUSE = "(ROOT (S (NP (DT The) (NN dog)) (VP (VBD chased) (NP (NNP Kim))) (. .)))"


def tree(text):
    return trees_of(text)[0]


@pytest.mark.parametrize(
    ("habit", "right"),
    [
        ("(SBAR (NP (WP who)) (S (VB x)))", "(SBAR (WHNP (WP who)) (S (VB x)))"),
        (
            "(SBAR (PP (IN of) (NP (WDT which))) (S (VB x)))",
            "(SBAR (WHPP (IN of) (WHNP (WDT which))) (S (VB x)))",
        ),
        ("(VP (VB saw) (NP (WP what)))", "(VP (VB saw) (NP (WP what)))"),
        (
            "(NP (NN a) (-LRB- -LRB-) (NN b) (-RRB- -RRB-))",
            "(NP (NN a) (PRN (-LRB- -LRB-) (NN b) (-RRB- -RRB-)))",
        ),
        ("(NP (DT a) (NX (NNS-4 b)) (, ;))", "(NP (DT a) (NNS b) (: ;))"),
        ("(VP (VB give) (ADVP (RP up)))", "(VP (VB give) (PRT (RP up)))"),
    ],
)
def test_habits_are_repaired(habit, right):
    assert list(repaired([tree(f"(ROOT {habit})")])) == [tree(f"(ROOT {right})")]


def test_a_tree_with_a_stray_tag_is_left_out():
    assert not list(repaired([tree("(ROOT (NP (XX th) (NN dog)))")]))


def test_a_careless_copy_loses_its_stop_or_its_capitals():
    copies = {" ".join(variants.careless(tree(CLAUSE), Random(n)).words()) for n in range(40)}
    assert copies == {
        "The dog chased Kim",
        "the dog chased Kim",
        "the dog chased Kim .",
        "the dog chased kim",
    }
    assert variants.careless(tree("(ROOT (NP (NN Dog) (. .)))"), Random(0)) is None


def test_the_verb_of_a_short_clause_agrees_with_its_subject():
    plural = "(ROOT (S (NP (NNS Babies)) (VP (VBP cry)) (. .)))"
    pair = "(ROOT (S (NP (PRP She) (CC and) (PRP I)) (VP (VBD left))))"
    clauses = variants.short_clauses([tree(CLAUSE), tree(plural), tree(pair)], 200, Random(0))
    lines = {" ".join(clause.words()).lower().removesuffix(" .") for clause in clauses}
    assert {"the dog cries", "babies cry", "babies chased kim"} <= lines
    assert {"kim cries", "babies chased babies"} <= lines  # objects and subjects trade places
    assert not {"the dog cry", "babies cries", "she and i cries"} & lines


def test_a_noun_that_may_be_a_verb_makes_a_heading_only_with_its_own_modifiers():
    phrases = ["(DT the) (NN tree) (NNS barks)", "(NN exam) (NNS papers)", "(NNS requirements)"]
    trees = [tree(f"(ROOT (NP {words}))") for words in phrases] + [tree("(ROOT (VP (VB bark)))")]
    trees = 12 * trees + [tree("(ROOT (NP (NN quoll) (NNS papers)))")]
    lines = {" ".join(t.words()).lower() for t in variants.compounds(trees, 20, Random(0))}
    assert {"tree barks", "exam papers", "exam requirements"} <= lines
    assert not {"exam barks", "quoll papers"} & lines


def test_each_sentence_of_the_text_is_labelled_once(tmp_path):
    (tmp_path / "masc.txt.gz").write_bytes(gzip.compress(b"Go ( now ) .\nIt rains .\n"))
    (tmp_path / "tales.txt.gz").write_bytes(gzip.compress(b"It rains. Kim left.\n"))
    found = [" ".join(words) for words in text.sentences(tmp_path)]
    assert found == ["Go -LRB- now -RRB- .", "It rains .", "Kim left ."]
