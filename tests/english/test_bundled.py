"""The bundled model on what people type first. It was trained on none of these sentences."""

from pathlib import Path

import pytest
from english.repairs import is_well_formed

import pcfg_tool as pcfg
from support import ROOT, run

LINES = Path(__file__).with_name("first_sentences.txt").read_text().splitlines()
SENTENCES = [[part.split() for part in line.split(" | ")] for line in LINES]
HEADINGS = Path(__file__).with_name("headings.txt").read_text().splitlines()
HARD = Path(__file__).with_name("hard_sentences.txt").read_text().splitlines()
# Some, like "People fish" and "Dog breeds", can be read both as a clause and as a noun phrase.
MOST_WRONG_SENTENCES, MOST_WRONG_HEADINGS, MOST_WRONG_HARD = 2, 3, 4


@pytest.fixture(scope="module")
def english():
    return pcfg.load()


def is_clause(tree, subject, predicate):
    parts = [(child.label, len(child.words())) for child in tree[0].children]
    return tree[0].label == "S" and parts[:2] == [("NP", len(subject)), ("VP", len(predicate))]


@pytest.mark.parametrize("stop", [[], ["."]])
@pytest.mark.parametrize("case", [str, str.lower])
def test_a_first_sentence_has_its_subject_and_its_verb_phrase(english, case, stop):
    typed = [
        [case(word) for word in subject + predicate] + stop for subject, predicate in SENTENCES
    ]
    trees = pcfg.parse(english, typed)
    wrong = {" ".join(t.words()) for t, parts in zip(trees, SENTENCES) if not is_clause(t, *parts)}
    assert len(SENTENCES) == 282
    assert len(wrong) <= MOST_WRONG_SENTENCES, wrong


def test_headings_stay_noun_phrases(english):
    trees = pcfg.parse(english, [heading.split() for heading in HEADINGS])
    wrong = [heading for heading, tree in zip(HEADINGS, trees) if tree[0].label != "NP"]
    assert len(wrong) <= MOST_WRONG_HEADINGS, wrong


def test_hard_sentences_have_their_phrases_and_the_treebanks_shapes(english):
    rows, wrong = [line.split("\t") for line in HARD], []
    for tree, (sentence, *wanted) in zip(pcfg.parse(english, [r[0].split() for r in rows]), rows):
        assert is_well_formed(tree)
        if not set(wanted) <= {" ".join([node.label, *node.words()]) for node in tree.nodes()}:
            wrong.append(sentence)
    assert len(wrong) <= MOST_WRONG_HARD, wrong


def test_a_second_quote_opens_again(english):
    (tree,) = pcfg.parse(
        english, [["She", "wrote", '"', "yes", '"', "and", "he", "wrote", '"', "no", '"', "."]]
    )
    assert [tag for word, tag in tree.tagged() if word == '"'] == ["``", "''"] * 2


def test_function_tags_come_only_when_asked_for():
    line = "Last week the judge spoke in Paris .\n"
    tagged = run("parse", "--functions", stdin=line).out
    assert all(f"({label} " in tagged for label in ("NP-TMP", "NP-SBJ", "PP-LOC"))
    assert "-" not in run("parse", stdin=line).out


@pytest.mark.parametrize(("opening", "closing"), [("``", "''"), ('"', '"'), ("“", "”")])
def test_quotes_are_tagged_as_quotes_and_printed_as_typed(english, opening, closing):
    (tree,) = pcfg.parse(english, [f"{opening} We won , {closing} she said .".split()])
    assert (tree.tagged()[0], tree.tagged()[4]) == ((opening, "``"), (closing, "''"))


def test_a_relative_pronoun_is_a_wh_phrase(english):
    (tree,) = pcfg.parse(english, [["I", "met", "a", "sailor", "who", "knew", "her", "."]])
    assert "(SBAR (WHNP (WP who))" in str(tree)


@pytest.mark.parametrize(("name", "most"), [("english", 14e6), ("english-large", 20e6)])
def test_the_models_stay_small(name, most):
    assert (ROOT / "data" / f"{name}.model").stat().st_size <= most
