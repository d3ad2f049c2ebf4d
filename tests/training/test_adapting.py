"""`train --from MODEL`, and function tags from training to parsing."""

import json

import pytest

import pcfg_tool as pcfg
from latent_support import FUNCTIONS, PETS, VERSION_1, VERSION_2, VERSION_3, facts, trees_of
from support import ROOT, run

NEW = """\
(TOP (S (NP (N dogs)) (VP (V gnaw) (QP (NUM two) (N bones)))))
(TOP (S (NP (N cats)) (VP (V gnaw) (QP (NUM three) (N fish)))))
"""
WANTED = NEW.replace("TOP", "ROOT").splitlines()


def best(model, tree, **options):
    return str(pcfg.load(model, **options).parses(pcfg.read_tree(tree).words())[0].tree)


@pytest.mark.parametrize("base", [VERSION_2, VERSION_3])
def test_new_words_tags_and_labels_are_learnt_beside_the_old(base):
    model = pcfg.train(trees_of(NEW * 60 + PETS * 10), from_model=base)
    for tree in WANTED + PETS.splitlines()[:2]:
        assert best(model, tree) == best(model, tree, fast=True) == tree
    assert best(base, WANTED[0]) != WANTED[0]
    if base == VERSION_3:  # trees without function tags do not unteach them
        assert "(NP-SBJ (N dogs))" in best(model, PETS.splitlines()[0], functions=True)


def test_a_model_gains_function_tags_and_can_be_adapted_again(tmp_path):
    done = run(
        "train", "--from", VERSION_2, "--from", "penn", "a", stdin=FUNCTIONS * 40, cwd=tmp_path
    )
    assert done.err == "" and facts(tmp_path / "a")["function tags"] == "MNR SBJ"
    (tmp_path / "dev").write_text(NEW)
    done = run("train", "--from", "a", "a", "--dev", "dev", stdin=NEW * 100, cwd=tmp_path)
    assert done.err.endswith("before, 100.00 after\n")
    assert "(NP-SBJ (N dogs))" in best(tmp_path / "a", PETS.splitlines()[0], functions=True)


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([VERSION_1], 1, "format 1 cannot be adapted"),
        ([ROOT / "tests/parsers/transition/version-1.model"], 1, "of the transition kind; only"),
        ([ROOT / "data/grammars/fish.pcfg"], 1, "fish.pcfg: this is no model"),
        (["none.model"], 1, "none.model"),
        ([VERSION_2, "--best"], 2, "keeps its sizes"),
        ([VERSION_2, "--kind", "transition"], 2, "does not go with --kind"),
    ],
    ids=range(6),
)
def test_what_cannot_be_adapted_is_named(tmp_path, arguments, status, message):
    assert (
        message
        in run("train", "m", "--from", *arguments, stdin=NEW, status=status, cwd=tmp_path).err
    )
    assert not list(tmp_path.iterdir())


def test_function_tags_are_printed_only_when_asked_for():
    for bare, full in list(zip(PETS.splitlines(), FUNCTIONS.splitlines()))[:2]:
        assert best(VERSION_3, full) == bare != full == best(VERSION_3, full, functions=True)
    found = json.loads(
        run("parse", "--functions", "--json", VERSION_3, stdin="dogs chase cats").out
    )
    (subject,) = [phrase for phrase in found["phrases"] if phrase["label"] == "NP-SBJ"]
    assert subject["confidence"] > 0.9
    assert "no function tags" in run("parse", "--functions", VERSION_2, stdin="dogs", status=2).err
