"""The one training loop: shards, batches, the schedule, threads, checkpoints, and a new head."""

import gc
import tracemalloc
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from latent_support import FUNCTIONS, PETS, SMALL, TINY, trees_of
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.neural.heads import Head
from pcfg_tool.neural.heads.targets_kernel import binary_spans
from pcfg_tool.neural.network import Shape
from pcfg_tool.neural.tensor import product
from pcfg_tool.neural.weights import unpacked
from pcfg_tool.parsers.span.evidence import Reader
from pcfg_tool.parsers.span.model import model_bytes, read_model
from pcfg_tool.parsers.span.parser import SpanParser
from pcfg_tool.training.latent import treebank
from pcfg_tool.training.neural import checkpoint, corpus
from pcfg_tool.training.neural.learner import Learner
from pcfg_tool.training.neural.vocabulary import Vocabulary
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.span import run as span
from pcfg_tool.training.span.examples import HEADS, read_examples
from pcfg_tool.training.span.teaching import Teacher
from pcfg_tool.training.span.trainer import Trainer
from pcfg_tool.training.transition import run as transition

TREES = trees_of(FUNCTIONS)


@pytest.fixture
def small_shards(monkeypatch):
    monkeypatch.setattr(corpus, "SHARD", 7)
    monkeypatch.setattr(corpus, "WINDOW", 2)
    monkeypatch.setattr(treebank, "SHARD", 25)


def learner(**design):
    examples = read_examples(TREES, Monitor())[1]
    return Learner(examples, Vocabulary(examples), SMALL._replace(**design), [0])


def model_of(trees, plan=TINY):
    content = span.train(trees, TrainOptions(), Monitor(), plan)
    return read_model(Stored(Source.of_bytes(content, "model")))


def test_a_tree_s_spans_are_those_of_binarising_to_the_right():
    (tree,) = trees_of("(ROOT (S-TPC (A a) (NP-SBJ (NX (B b))) (C c) (VP (D d) (E e))))")
    assert binary_spans(tree) == [
        (0, 1, "A", ()),
        (1, 2, "B", ("NP", "NX")),
        (2, 3, "C", ()),
        (3, 4, "D", ()),
        (4, 5, "E", ()),
        (3, 5, "VP", ()),
        (2, 5, " inner S", ()),
        (1, 5, " inner S", ()),
        (0, 5, "S", (" top", "ROOT")),
    ]


def test_an_epoch_has_each_sentence_once_with_its_own_tags(small_shards):
    examples = read_examples(TREES * 3, Monitor())[1]
    names, tags, orders = list(examples.words), examples.classes["tags"], []
    for seed in range(2):
        found = []
        for parts in examples.batches(9, 2, np.random.default_rng(seed)):
            for batch in parts:
                own = dict(zip(batch.targets[0].places.flat, batch.targets[0].classes.flat))
                found += [
                    tuple((names[batch.words[at]], tags[own[at]]) for at in range(a + 1, b - 1))
                    for a, b in pairwise(batch.starts)
                ]
        assert Counter(found) == Counter(tuple(tree.tagged()) for tree in TREES * 3)
        orders.append(found)
    assert orders[0] != orders[1]


def test_rare_words_are_often_shown_as_unknown():
    rare = ["".join(chr(97 + int(digit)) for digit in str(n)) + "x" for n in range(200)]
    trees = trees_of("".join(f"(S (D the) (N {word}))" for word in rare))
    examples, random = read_examples(trees, Monitor())[1], np.random.default_rng(0)
    ((batch,),) = examples.batches(1000, 1, random)
    is_unknown = Vocabulary(examples).rows(batch.words, random)[:, 0] < 0
    edge, frequent, seldom, _ = is_unknown.reshape(-1, 4).mean(axis=0)
    assert edge == 0 and frequent < 0.05 and seldom == pytest.approx(0.6, abs=0.1)


def traced_bytes():
    gc.collect()
    return tracemalloc.get_traced_memory()[0]


def test_memory_does_not_grow_with_the_trees(monkeypatch):
    monkeypatch.setattr(corpus, "SHARD", 500)
    monkeypatch.setattr(treebank, "SHARD", 1000)
    held = []
    for copies in 100, 1000:
        tracemalloc.start()
        read = read_examples((tree for _ in range(copies) for tree in TREES), Monitor())
        words, with_it = read[1].token_count, traced_bytes()
        del read
        # What Python's own caches took meanwhile depends on the tests before this one.
        held.append(with_it - traced_bytes())
        tracemalloc.stop()
    # The words and nodes alone would take 40 bytes for each word.
    assert held[0] > 0 and held[1] - held[0] < 6 * words


def test_dropout_keeps_the_mean_of_what_it_hides(monkeypatch):
    pupil, masks = learner(dropout=0.25), []
    monkeypatch.setattr(pupil, "add_gradients", lambda _, t: masks.append(t.mask(np.ones(9000))))
    list(pupil.steps(1, 1, lambda: None))
    assert (np.mean(masks), np.mean(np.equal(masks, 0))) == pytest.approx((1, 0.25), abs=0.02)


def test_the_rate_of_learning_falls_evenly_and_every_tick_comes(monkeypatch):
    pupil, rates, ticks = learner(epochs=4, rate=8), [], []
    monkeypatch.setattr(pupil.layers[0][0], "descend", lambda rate, _: rates.append(rate))
    promised = pupil.ticks_left()
    list(pupil.steps(4, 1, lambda: ticks.append(1)))
    assert rates == pytest.approx([7, 5, 3, 1]) and len(ticks) == promised


@pytest.mark.parametrize("kind", [span, transition])
def test_a_run_that_dies_in_mid_epoch_goes_on_to_the_same_bytes_on_other_threads(
    kind, small_shards, monkeypatch, tmp_path
):
    monkeypatch.setattr("pcfg_tool.neural.weights.CENTRED_AFTER", 40)
    design = SMALL._replace(epochs=3, batch=9, parts=2)
    plan = TINY._replace(design=design) if kind is span else [design._replace(tags_given=0.1)] * 2
    whole = kind.train(TREES, TrainOptions(), Monitor(), plan)
    clock, options = iter(range(10**6)), TrainOptions(checkpoint=str(tmp_path / "c"))
    monkeypatch.setattr(checkpoint, "monotonic", lambda: next(clock) * checkpoint.INTERVAL / 2.5)
    save, deaths = checkpoint.Checkpoint.save, 0

    def save_and_die(*arguments):
        save(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(checkpoint.Checkpoint, "save", save_and_die)
    for _ in range(4):
        with pytest.raises(KeyboardInterrupt):
            kind.train(TREES, options, Monitor(), plan)
        deaths += 1
    monkeypatch.setattr(checkpoint.Checkpoint, "save", save)
    monkeypatch.setattr(checkpoint, "monotonic", lambda: 0)
    steps, step = [], Learner.add_gradients
    monkeypatch.setattr(Learner, "add_gradients", lambda *given: steps.append(step(*given)))
    assert kind.train(TREES, options._replace(jobs=3), Monitor(), plan) == whole
    resumed = len(steps)
    kind.train(TREES, TrainOptions(), Monitor(), plan)
    assert resumed <= len(steps) - resumed - deaths


def test_a_pupil_learns_its_teacher_s_doubts():
    (tree,) = trees_of("(ROOT (S (N people) (V fish)))")
    doubts = {"tags": [(1, "N", 1), (2, "V", 0.7), (2, "N", 0.3)]}
    pupil = model_of([corpus.Example(tree, probabilities=doubts)] * 20)
    taught = Teacher(pupil).example(["people", "fish"])
    assert taught.tree == tree
    found = {target[:2]: target[2] for target in taught.probabilities["tags"]}
    assert found == pytest.approx({(1, "N"): 1, (2, "V"): 0.7, (2, "N"): 0.3}, abs=0.1)
    assert taught.probabilities["spans"] == [
        (0, 1, " none", " none", 1),
        (0, 2, "S", " top", 1),
        (1, 2, " none", " none", 1),
    ]


def test_a_treebank_without_function_tags_gets_no_head_for_them():
    plan = TINY._replace(rounds=0, design=SMALL._replace(epochs=1))
    assert list(model_of(trees_of(PETS), plan).networks[0].heads) == ["tags", "spans"]


class Plurals(Head):
    """The head that docs/architecture.md adds."""

    name, places, classes = "plurals", 1, ("numbers",)

    def targets(self, tree):
        return [(end, str(word.endswith("s"))) for end, word in enumerate(tree.words(), 1)]

    def shapes(self, states, hidden, counts):
        return {"numbers": Shape(states, "numbers")}

    def loss(self, states, weights, targets):
        states.rows(targets.places).classify(weights["numbers"], targets.classes, targets.chances)


def test_a_new_head_is_trained_stored_by_name_and_read_again():
    trainer = Trainer(*read_examples(TREES, Monitor(), [*HEADS, Plurals()]), TINY)
    for _ in range(TINY.rounds):
        trainer.advance()
    model = read_model(Stored(Source.of_bytes(model_bytes(trainer.model()), "model")))
    (network,), words = model.networks, ["the", "dog", "sleeps"]
    assert Plurals().fits(network, model.counts)
    (states,) = Reader(model, [network]).read(words, keeps_states=True).scores.states
    scores = product(np.asarray(states), unpacked(network.heads["plurals"]["numbers"]))
    found = [model.classes["numbers"][best] for best in scores[1:-1, :2].argmax(axis=1)]
    assert found == ["False", "False", "True"]
    assert next(SpanParser(model).parses(words)).tree.words() == words
