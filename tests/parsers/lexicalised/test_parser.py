"""The lexicalised parser: its weights against the model's story, its lists, and its file."""

import math
from functools import cache
from pathlib import Path

import msgspec
import pytest

import pcfg_tool as pcfg
from latent_support import PETS, trees_of
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.lexicalised.lexicon import Lexicon, first_word
from pcfg_tool.parsers.lexicalised.model import Backoff, Event, model_bytes, read_model
from pcfg_tool.parsers.lexicalised.parser import LexicalisedParser, Pruning, Scorer
from pcfg_tool.training.lexicalised.events import Tally
from pcfg_tool.training.lexicalised.nodes import nodes_of
from pcfg_tool.training.lexicalised.run import numbered_symbols
from support import ROOT, run

SAMPLE = list(pcfg.read_trees(ROOT / "data/sample.mrg"))
SENTENCES = (ROOT / "data/sample.txt").read_text().splitlines()
HEADS = HeadRules.load("syntactic")
VERSION_1 = Path(__file__).with_name("version-1.model")  # of PETS; never make it again
# Only the verb tells where the phrase with "with" belongs.
ATTACHMENTS = """
(S (NP (NN we)) (VP (VB cut) (NP (NN bread)) (PP (IN with) (NP (NN butter)))))
(S (NP (NN we)) (VP (VB like) (NP (NP (NN bread)) (PP (IN with) (NP (NN butter))))))
"""


@cache
def sample_model():
    content = pcfg.train(SAMPLE, kind="lexicalised").content
    return read_model(Stored(Source.of_bytes(content, "model")))


def plain_log_probability(model, tree):
    """The product of the choices that training would count in a tree."""
    lexicon, words = Lexicon(model.words), tree.words()
    forms = lexicon.spelled(words)
    tally = Tally(numbered_symbols([nodes_of(seen, HEADS) for seen in SAMPLE]).numbers)
    tally.add(nodes_of(tree, HEADS), [lexicon.number(form) for form in forms])
    spellings = {lexicon.number(form): (form, at) for at, form in enumerate(forms)}
    heads, labels, tags, its_words = Scorer(model).estimators
    symbols = len(model.labels)
    factors = [heads.probability(event, 1 / symbols) for event in tally.heads.elements()]
    factors += [labels.probability(event, 1 / symbols) for event in tally.stops.elements()]
    for event in map(Event._make, tally.modifiers.elements()):
        form, at = spellings[event.its_word]
        share = lexicon.shares(form, at == first_word(words))[event.its_tag]
        factors.append(
            its_words.probability(event, lexicon.probability(form, event.its_tag, share))
        )
        if event.label:  # the symbol above the root is no choice
            factors.append(labels.probability(event, 1 / symbols))
        if event.label < model.first_tag:
            factors.append(tags.probability(event, 1 / (symbols - model.first_tag)))
    return sum(map(math.log, factors))


def test_a_weight_is_the_probability_of_the_trees_choices():
    parser = LexicalisedParser(sample_model())
    for words in map(str.split, [*SENTENCES, "The dog chased a wombat ."]):
        tree, weight = next(parser.parses(words))
        assert weight == pytest.approx(plain_log_probability(sample_model(), tree), abs=1e-3)


def test_head_words_decide_an_attachment():
    trees = trees_of(ATTACHMENTS)
    parser = pcfg.load(pcfg.train(trees * 3, kind="lexicalised"))
    assert list(pcfg.parse(parser, [tree.words() for tree in trees])) == trees


def test_a_list_has_distinct_trees_best_first_and_a_short_one_is_its_start():
    parser = LexicalisedParser(sample_model(), Pruning(1e-4, 1e-7, 30))
    for words in map(str.split, SENTENCES[:3]):
        trees, weights = zip(*parser.parses(words, 200))
        assert len(set(trees)) == len(trees) > 20
        assert all(tree.words() == words for tree in trees)
        assert list(weights) == sorted(weights, reverse=True)
        assert sum(map(math.exp, weights)) < 1
        for count in (1, 7):
            start = [weight for _, weight in parser.parses(words, count)]
            assert start == pytest.approx(weights[:count], abs=1e-3)


@pytest.mark.parametrize(
    "sentence", ["dog", ". . . .", "the the the", "Ж 中 -LRB- 1,5", "of " * 60]
)
def test_words_that_no_rule_joins_get_a_tree(sentence):
    tree, weight = next(LexicalisedParser(sample_model()).parses(sentence.split()))
    assert tree.label == "ROOT" and tree.words() == sentence.split() and -1e4 < weight < 0


@pytest.mark.parametrize("kind", ["lexicalised", "reranker"])
@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        ("( (S (NP-SBJ (-NONE- *)) (VP=2 (VB go))) )", "(ROOT (S (VP (VB go))))"),
        ("(S-X (NN-HD##case=nom## Hund) (V bellt))", "(S (NN Hund) (V bellt))"),
        ("(E (E 1) + (E 2))", "(E (E 1) ('+' +) (E 2))"),
        ("(A (A (A (B b))))", "(A (A (A (B b))))"),
        ("(N dog)", "(N dog)"),
    ],
)
def test_raw_and_odd_treebanks_are_learnt(kind, raw, expected):
    parser, tree = pcfg.load(pcfg.train(trees_of(raw) * 3, kind=kind)), pcfg.read_tree(expected)
    assert parser.parses(tree.words())[0].tree == tree


def test_a_chart_past_the_memory_limit_is_no_parse():
    with pytest.raises(pcfg.NoParse, match="memory limit"):
        next(LexicalisedParser(sample_model(), max_memory=2000).parses(SENTENCES[0].split()))


def test_version_1_opens():
    best = pcfg.load(VERSION_1).parses("people see the old fish")[0]
    assert str(best.tree) == "(ROOT (S (NP (N people)) (VP (V see) (NP (D the) (A old) (N fish)))))"
    assert best.log_weight == pytest.approx(-14.6363, abs=1e-3)


@pytest.mark.parametrize(
    "change",
    [
        {"first_tag": 999},
        {"wholes": [0]},
        {"sides": b"\0"},
        {"between": {0: [9999]}},
        {"heads": b"no zlib"},
        {"backoffs": {}},
        {"backoffs": {"head": Backoff(["colour"], 0, 1)}},
    ],
)
def test_a_model_that_makes_no_sense_is_called_damaged(change):
    content = model_bytes(msgspec.structs.replace(sample_model(), **change))
    with pytest.raises(pcfg.InputError, match="damaged"):
        pcfg.load(pcfg.Model(content))


def test_the_commands_train_describe_and_parse(tmp_path):
    (heads := tmp_path / "last.heads").write_text("* right\n")
    model = tmp_path / "m"
    run("train", "--kind", "lexicalised", "--heads", heads, model, stdin=PETS)
    assert model.read_bytes() == pcfg.train(trees_of(PETS), kind="lexicalised", heads=heads).content
    assert model.read_bytes() != pcfg.train(trees_of(PETS), kind="lexicalised").content
    facts = " ".join(run("info", model).out.split())
    assert "trained model, lexicalised" in facts and "head rules: last" in facts
    found = run("parse", "--tagged", "-j2", model, stdin="fish/V dogs/N\nfish/N dogs/V\n").out
    assert found.splitlines() == [
        "(ROOT (S (VP (V fish) (NP (N dogs)))))",
        "(ROOT (S (NP (N fish)) (VP (V dogs))))",
    ]


def test_options_that_do_not_fit_get_a_message(tmp_path):
    for arguments, message in [
        (["train", "--kind", "lexicalised", "--rounds", 2, "m"], "--rounds does not go with"),
        (["train", "--heads", "content", "m"], "--heads does not go with --kind latent"),
        (["parse", "--count", VERSION_1], "--count does not go with a model of the lexicalised"),
        (["binarise", "--no-split", "-h", 1], "-h does not go with --no-split"),
    ]:
        assert message in run(*arguments, stdin=PETS, cwd=tmp_path, status=2).err
