"""The repairs and variants that the English models learn from."""

import gzip
from random import Random

import numpy as np
import pytest
from english.calibration import regression
from english.constructions import constructed
from english.repairs import repaired
from english.treebanks import free_treebanks

from english import hyphens, pupil, text, variants
from latent_support import PETS, TINY, trees_of
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.span.model import model_bytes, read_model
from pcfg_tool.parsers.span.parser import SpanParser
from pcfg_tool.training.options import Monitor, TrainOptions

CLAUSE = "(ROOT (S (NP-SBJ (DT The) (NN dog)) (VP (VBD chased) (NP (NNP Kim))) (. .)))"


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
            "(NP (NN a) (PRN (-LRB- -LRB-) (NP (NN b)) (-RRB- -RRB-)))",
        ),
        ("(NP (DT a) (NX (NNS-4 b)) (, ;))", "(NP (DT a) (NNS b) (: ;))"),
        ("(VP (VB give) (ADVP (RP up)))", "(VP (VB give) (PRT (RP up)))"),
        ("(NP (NML (NN a) (NN b)) (AFX c) (NN d))", "(NP (NN a) (NN b) (JJ c) (NN d))"),
        ("(NP (ADJP (JJ a) (HYPH -) (NN b)) (NN c))", "(NP (JJ a) (HYPH -) (NN b) (NN c))"),
        ("(S (NP-SBJ-1 (NN a)) (CIT (CD 1) (CD 2)))", "(S (NP-SBJ (NN a)) (PRN (CD 1) (CD 2)))"),
        ("(PP-PRD-ETC-LOC=2 (IN to) (NP (NN a)))", "(PP-LOC-PRD (TO to) (NP (NN a)))"),
        ("(UCP (JJ a) (CC or) (JJ b))", "(ADJP (JJ a) (CC or) (JJ b))"),
        ("(SBAR (WHNP (WP who)) (VP (VB x)))", "(SBAR (WHNP (WP who)) (S (VP (VB x))))"),
        ("(NP ('' \") (NN a) ('' \"))", "(NP (`` \") (NN a) ('' \"))"),
        ("(S (VP (VB go) (ADVP (RB on) (. .))))", "(S (VP (VB go) (ADVP (RB on))) (. .))"),
    ],
)
def test_habits_are_repaired(habit, right):
    assert list(repaired([tree(f"(ROOT {habit})")])) == [tree(f"(ROOT {right})")]


@pytest.mark.parametrize("top", ["(NP (XX th) (NN dog))", "(CAPTION (NN dog))", "(VB go)"])
def test_a_tree_with_a_stray_label_or_no_phrase_is_left_out(top):
    assert not list(repaired([tree(f"(ROOT {top})")]))


def test_only_the_free_genres_of_gum_are_read(tmp_path):
    genres = ["news", "fiction", "whow", "voyage", "conversation"]
    (tmp_path / "train.genres").write_text("\n".join(genres))
    (tmp_path / "train.mrg").write_text("\n".join(f"(ROOT (NP (NN {name})))" for name in genres))
    (tmp_path / "train.full.mrg").write_text(CLAUSE)
    (tmp_path / "train.full.mrg.gz").write_bytes(gzip.compress(CLAUSE.encode()))
    banks = free_treebanks(tmp_path, tmp_path, tmp_path)
    assert [own.words() for own in banks.gum] == [["news"], ["voyage"]]


@pytest.mark.parametrize(
    ("parted", "whole"),
    [
        ("(NP (ADJP (RB well) (HYPH -) (VBN known)) (NN a))", "(NP (JJ well-known) (NN a))"),
        ("(NP (NN x) (HYPH -) (IN in) (HYPH -) (NNS laws))", "(NP (NNS x-in-laws))"),
        ("(VP (ADJP-PRD (NN ice) (HYPH -) (JJ cold)))", "(VP (ADJP-PRD (JJ ice-cold)))"),
    ],
)
def test_words_are_joined_at_hyphens(parted, whole):
    assert hyphens.joined(tree(parted)) == tree(whole)


def test_constructions_are_made_of_the_trees_parts():
    made = """
    (ROOT (S (NP-SBJ (NNP Sam)) (VP (VBZ is) (ADJP-PRD (JJ tall)))))
    (ROOT (S (NP-SBJ (NNP Sam)) (VP (VBZ has) (VP (VBN seen) (NP (NNP Jo))))))
    (ROOT (FRAG (NP-TMP (NN today)) (NP-PRD (NN chef)) (PP-PRD (IN in)) (PP-TMP (IN at))))
    (ROOT (FRAG (S-NOM (VP (VBG eating) (NP (NN rice))))))"""
    trees = list(constructed(trees_of(CLAUSE + made), 60, Random(0)))
    lines = {" ".join(own.words()) for own in trees}
    assert {"What has Sam seen ?", "Is Sam tall ?", "Today Sam is tall ."} <= lines
    assert {"The dog chased Kim , and the dog Jo .", "Sam is tall and chef ."} <= lines
    assert {"SINV", "UCP-PRD", "QP", "SBAR-SBJ"} <= {n.label for t in trees for n in t.nodes()}


def test_the_regression_finds_the_weights_that_drew_its_answers():
    random, weights = np.random.default_rng(0), np.array([0.5, -1.0, 2.0])
    inputs = random.normal(size=(20_000, 3))
    answers = random.random(len(inputs)) < 1 / (1 + np.exp(-inputs @ weights))
    assert regression(inputs, answers) == pytest.approx(weights, abs=0.08)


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
    plural = "(ROOT (S (NP-SBJ (NNS Babies)) (VP (VBP cry)) (. .)))"
    pair = "(ROOT (S (NP-SBJ (PRP She) (CC and) (PRP I)) (VP (VBD left))))"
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
    assert sorted(found) == ["Go -LRB- now -RRB- .", "It rains .", "Kim left ."]


def test_the_pupil_knows_a_word_that_it_never_met_by_its_embedding():
    random = np.random.default_rng(0)
    kinds = dict(zip("AB", random.standard_normal((2, 32))))
    words = ["".join(random.choice(list("bcdfgklm"), 7)) for _ in range(220)]
    tags = dict(zip(words, random.choice(list(kinds), len(words)).tolist()))
    embeddings = {word: kinds[tag] + random.standard_normal(32) / 5 for word, tag in tags.items()}
    trees = trees_of(PETS + "".join(f"(ROOT (NP ({tags[word]} {word})))" for word in words[20:]))
    plan = TINY._replace(rounds=1, least_named=3, fast_design=TINY.design)
    content = model_bytes(pupil.taught(trees, embeddings, plan, TrainOptions(), Monitor()))
    for is_fast in False, True:
        parser = SpanParser(read_model(Stored(Source.of_bytes(content, "pupil"))), fast=is_fast)
        for word in words[:20]:
            assert next(parser.parses([word])).tree.tagged() == [(word, tags[word])]
