"""The network's kernels against a plain network in numpy, and its gradients against differences."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from latent_support import FUNCTIONS, SMALL, trees_of
from pcfg_tool import simd
from pcfg_tool.neural import tensor, weights
from pcfg_tool.neural.arrays import zeros
from pcfg_tool.neural.network import NONE, Shape
from pcfg_tool.neural.tensor import Tape, Tensor, product
from pcfg_tool.neural.weights import Weights, stored, unpacked
from pcfg_tool.training.neural.corpus import Example
from pcfg_tool.training.neural.learner import Learner
from pcfg_tool.training.neural.vocabulary import Vocabulary
from pcfg_tool.training.options import Monitor
from pcfg_tool.training.span.examples import read_examples


class RandomVectors:
    """In place of an encoder's."""

    width = 64

    def read(self, batch):
        return np.random.default_rng(0).standard_normal((len(batch.words), self.width), np.float32)


EXAMPLES = [Example(tree, treebank=int(at < 3)) for at, tree in enumerate(trees_of(FUNCTIONS))]
# A teacher that doubts a tag, a label, and a span, whose rival it has left out.
EXAMPLES[0] = EXAMPLES[0]._replace(
    probabilities={
        "tags": [(1, "N", 1), (2, "V", 0.7), (2, "N", 0.3), (3, "N", 1)],
        "spans": [
            (0, 1, " none", "NP", 1),
            (0, 3, "S", " top", 1),
            (1, 3, "VP", " none", 0.5),
            (1, 3, "PP", " none", 0.1),
        ],
    }
)
CORPUS = read_examples(EXAMPLES, Monitor())[1]
VOCABULARY = Vocabulary(CORPUS)
(BATCH,) = next(CORPUS.batches(100, 1, np.random.default_rng(0)))
FEATURES = VOCABULARY.rows(BATCH.words, Tape(BATCH.starts).random)
VECTORS = RandomVectors().read(BATCH)
COUNTS = {kind: len(names) for kind, names in CORPUS.classes.items()}
PHRASES = COUNTS["phrases"] - 1


@pytest.fixture(params=simd.supported())
def forwards(request, monkeypatch):
    """The kernel that parses, for each vector set. That which trains is of the same set."""
    backwards = simd.load("pcfg_tool.neural.gradient_kernel", request.param)
    for module in (tensor, weights):
        monkeypatch.setattr(module, "gradient_kernel", backwards)
    return simd.load("pcfg_tool.neural.network_kernel", request.param)


def new_learner():
    pupil = Learner(CORPUS, VOCABULARY, SMALL._replace(layers=2, hidden=96), [0], RandomVectors())
    pupil.habits.values[1] = np.linspace(-1, 1, 32)
    pupil.heads["spans"]["brackets"].values[:] *= 5
    return pupil


def affine(inputs, weights):
    return inputs @ weights[:-1] + weights[-1]


def plain_lstm(inputs, weights):
    state = cell = np.zeros(len(weights))
    for gates in inputs:
        enter, keep, leave, new = np.split(gates + state @ weights, 4)
        cell = cell / (1 + np.exp(-keep)) + np.tanh(new) / (1 + np.exp(-enter))
        state = np.tanh(cell) / (1 + np.exp(-leave))
        yield state


def logs(scores, count):
    return scores[:count] - np.log(np.exp(scores[:count]).sum())


def bracketings(start, end):
    """All binary trees, each as its spans of several words."""
    return [()] * (end == start + 1) or [
        ((start, end), *left, *right)
        for split in range(start + 1, end)
        for left in bracketings(start, split)
        for right in bracketings(split, end)
    ]


def plain_scores(weights, rows, foreign, lowers=PHRASES):
    """A sentence's tag scores, a span's scores, each tree's probability, and the fenceposts."""
    embeddings, habits, projection, *rest, tags, gaps, widths, lower, upper, brackets = weights[:-3]
    features = FEATURES[rows]
    states = (embeddings[features] * (features != NONE)[..., None]).sum(axis=1)
    states = states + foreign * habits[1] + affine(VECTORS[rows], projection)
    for entering, recurrent in zip(rest[::2], rest[1::2]):
        gates, both = np.hsplit(affine(states, entering), 2), np.vsplit(recurrent, 2)
        backwards = np.array([*plain_lstm(gates[0][::-1], both[0])])[::-1]
        forwards = np.array([*plain_lstm(gates[1], both[1])])
        states = np.hstack([backwards, forwards])
    fenceposts = np.hstack([forwards[:-1], backwards[1:]])
    opening, closing = np.hsplit(affine(fenceposts, gaps), 2)

    @cache
    def span(start, end):
        hidden = (opening[start] + closing[end] + widths[min(end - start, len(widths)) - 1]).clip(0)
        labels = logs(affine(hidden, lower), lowers), logs(affine(hidden, upper), PHRASES + 1)
        return hidden @ brackets[0], *labels

    trees = bracketings(0, len(features) - 2)
    totals = np.array([sum(span(*each)[0] for each in tree) for tree in trees])
    chances = dict(zip(map(frozenset, trees), np.exp(logs(totals, len(trees)))))
    return affine(states, tags), span, chances, fenceposts


def plain_loss(weights):
    loss = 0
    for first, end in pairwise(BATCH.starts):
        rows, foreign = slice(first, end), BATCH.treebanks[first]
        tags, span, chances, fenceposts = plain_scores(weights, rows, foreign, PHRASES + 1)
        own = [
            [(p - first, *rest) for p, *rest in zip(*targets) if first <= p[0] < end]
            for targets in BATCH.targets
        ]
        for (word,), (tag,), chance in own[0]:
            loss -= chance * logs(tags[word], COUNTS["tags"])[tag]
        some_tree, probability = next(iter(chances.items()))
        partition = sum(span(*each)[0] for each in some_tree) - np.log(probability)
        total = sum(chance for (start, stop), _, chance in own[1] if stop > start + 1)
        loss += partition * total / max(len(some_tree), 1)
        for (start, stop), labels, chance in own[1]:
            score, lower, upper = span(start, stop)
            loss -= chance * (upper[labels[1]] + (score + lower[labels[0]]) * (stop > start + 1))
        opening, closing = np.hsplit(affine(fenceposts, weights[-3]), 2)
        for (start, stop), (*contexts, answer), _ in own[2]:
            hidden = (opening[start] + closing[stop] + weights[-2][contexts].sum(axis=0)).clip(0)
            loss -= logs(affine(hidden, weights[-1]), COUNTS["functions"])[answer]
    return loss


def test_gradients_are_the_slopes_of_the_plain_loss(forwards):
    pupil = new_learner()
    pupil.add_gradients(BATCH, Tape(BATCH.starts))
    values = [each.values.astype(float) for each in pupil.weights]
    loss, random = plain_loss(values), np.random.default_rng(1)
    for at, (gradient,) in enumerate(each.gradients for each in pupil.weights):
        size = float(np.linalg.norm(gradient))
        # Along the gradient the slope is its length; across it, rounding's error alone is left.
        for step in gradient / size, random.standard_normal(values[at].shape):
            rise = plain_loss([*values[:at], values[at] + 1e-6 * step, *values[at + 1 :]]) - loss
            slope = (gradient * step).sum()
            assert slope == pytest.approx(
                rise / 1e-6, abs=size * (0.5 if step.std() > 0.5 else 0.06)
            )


@pytest.mark.parametrize(("threshold", "by_marginals"), [(0, False), (0.25, True)])
def test_a_stored_network_scores_as_the_plain_one(forwards, threshold, by_marginals):
    pupil, rows = new_learner(), slice(BATCH.starts[1])
    tags, span, chances, _ = plain_scores([w.values for w in pupil.weights], rows, 0.5)
    scorers = [forwards.Scorer(pupil.network([0.5]), "spans")] * 2
    scores = forwards.Scores(scorers, FEATURES[rows], VECTORS[rows])
    numbers, odds = scores.spans(PHRASES, threshold, 0.5, 20, by_marginals)
    length, odds = len(tags) - 2, np.asarray(odds)[:, :PHRASES].reshape(-1, 2, PHRASES)
    spans = [(start, end) for start in range(length) for end in range(start + 1, length + 1)]
    for (start, end), number in zip(spans, numbers, strict=True):
        is_word = end == start + 1
        chance = sum(p for tree, p in chances.items() if is_word or (start, end) in tree)
        assert (number >= 0) == (chance > threshold) or abs(chance - threshold) < 0.02
        score, lower, upper = span(start, end)
        score = np.log(chance) if by_marginals else score
        wanted = [(score + lower + upper[-1], lower), (upper[:-1] - upper[-1], upper[:-1])]
        for found, (value, label) in list(zip(odds[number], wanted))[is_word:] * (number >= 0):
            likely, unlikely = (chance * np.exp(label) - threshold) * [[1], [-1]] > 0.2 * threshold
            np.testing.assert_allclose(found[likely], np.exp(value / 2)[likely], rtol=0.1)
            assert not found[unlikely].any()
    assert (-1 in numbers) == bool(threshold)

    count, entries = COUNTS["tags"], {"b": 7, "c": 9}
    lexicon = [["a", "b", "c"]] * length, [], [entries] * count, [3.0] * count
    firsts, found, weights, places = scores.readings(*lexicon, 100, 2, 20)
    assert list(firsts) == list(range(0, length * count + 1, count)) and set(places) == {7}
    for word, (first, end) in enumerate(pairwise(firsts), 1):
        assert list(weights[first:end]) == sorted(weights[first:end], reverse=True)
        own = tags[word, np.array(found[first:end]) - 100]
        np.testing.assert_allclose(weights[first:end], 3 * np.exp(2 * (own - own[0])), rtol=0.1)


def rounded(lines):
    scales = np.abs(lines).max(axis=1, keepdims=True) / 63
    return np.rint(lines / scales) * scales


@pytest.mark.parametrize(
    "shape", [(1, 32, 32), (3, 64, 96), (22, 160, 64), (32, 45, 32), (16, 640, 32), (15, 64, 160)]
)
def test_products_are_those_of_the_rounded_numbers(forwards, shape):
    random, (rows, depth, _) = np.random.default_rng(0), shape
    left, right = (random.standard_normal(s, np.float32) for s in (shape[:2], shape[1:]))
    stretches = [rounded(left[:, at : at + 512]) for at in range(0, depth, 512)]
    wanted = np.hstack(stretches) @ rounded(right.T).T
    for a in [left] * (depth % 32 == 0) + [np.asfortranarray(left)] * (rows % 16 == 0):
        for b in [right] + [np.asfortranarray(right)] * (depth % 32 == 0):
            np.testing.assert_allclose(product(a, b), wanted, atol=1e-3)


@pytest.mark.parametrize("size", [63, 33, 32, 22, 17, 16, 9, 8, 3, 2])
@pytest.mark.parametrize("line", [0, 7, 12])
def test_no_sum_of_products_leaves_its_sixteen_bits(forwards, size, line):
    """One line of the left side has numbers of a size, near which one more would not fit."""
    left, right = np.zeros((13, 512), np.float32), np.ones((512, 32), np.float32)
    left[line], left[:, -1], right[:, ::2] = -size, -63, -1
    np.testing.assert_allclose(product(left, right), left @ right, rtol=1e-5)


def test_a_step_of_adam_in_the_rows_used_by_the_sum_of_the_parts(forwards):
    values, *parts = np.random.default_rng(0).standard_normal((3, 3, 32), np.float32)
    table, gradient = Weights(values, Shape(3, 32, is_sparse=True), parts=2), sum(parts)
    table.gradients[:], table.rows_used = parts, [np.array([[0, NONE], [2, 0]], np.int32)]
    table.descend(0.5, 0.2)
    wanted = 0.9 * values - 0.5 * 0.1 * gradient / (np.sqrt(0.01 * gradient**2) + 1e-4)
    np.testing.assert_allclose(table.values[::2], wanted[::2], atol=1e-5)
    assert (table.values[1] == values[1]).all() and not table.gradients[:, ::2].any()


def test_the_answers_share_no_weight():
    own = Weights(np.full((33, 32), 9.0), Shape(32, "classes"), "abc")
    own.values[:, 0], answers = 13, np.array([0, 0, 0, 1] * 400, np.int32)
    Tensor(Tape(answers), zeros(1600, 32)).classify(own, answers, np.ones(1600, np.float32))
    own.descend(0, 0)
    assert own.values[:, :3].tolist() == [[1, -3, -3]] * 33


@pytest.mark.parametrize("shape", [Shape(125, 32, False), Shape(124, 32), Shape(0, 32)])
def test_a_matrix_is_stored_to_the_nearest_step_of_each_column(shape):
    values = np.random.default_rng(0).uniform(-4, 4, shape.size({})) * np.arange(1, 33)
    assert np.abs((unpacked(stored(values, shape)) - values) / np.arange(1, 33)).max() < 2 / 127
    assert unpacked(stored(values, shape._replace(in_halves=True))) == pytest.approx(values, 2**-8)
