"""The network's kernels against a plain network in numpy, and its gradients against differences."""

from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from latent_support import PETS, TINY, trees_of
from pcfg_tool import simd
from pcfg_tool.grammar.latent.model import NONE
from pcfg_tool.training.latent import layers, learner
from pcfg_tool.training.latent.examples import Examples
from pcfg_tool.training.latent.plan import Design
from pcfg_tool.training.latent.treebank import Treebank


class RandomVectors:
    """In place of an encoder's."""

    width = 64

    def read(self, firsts, lengths):
        return np.random.default_rng(0).standard_normal((sum(lengths + 2), self.width), np.float32)


EXAMPLES = Examples(Treebank(trees_of(PETS)), TINY._replace(foreign=3), RandomVectors())
BATCH = next(EXAMPLES.batches(100, np.random.default_rng(0)))
PHRASES = EXAMPLES.no_phrase


@pytest.fixture(params=simd.supported())
def forwards(request, monkeypatch):
    """The kernel that parses, for each vector set. That which trains is of the same set."""
    backwards = simd.load("pcfg_tool.training.latent.gradient_kernel", request.param)
    for module in (layers, learner):
        monkeypatch.setattr(module, "gradient_kernel", backwards)
    return simd.load("pcfg_tool.parsers.latent.network_kernel", request.param)


def new_learner():
    pupil = learner.Learner(EXAMPLES, Design(32, 32, 2, 96, 1, 0, 0), np.random.default_rng(0))
    pupil._foreign.values[:] = np.linspace(-1, 1, 32)
    pupil._brackets.values[:] *= 5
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


def plain_scores(weights, rows, foreign):
    """A sentence's tag scores, a function for a span's scores, and each tree's probability."""
    embeddings, tags, gaps, widths, lower, upper, brackets, mark, *rest, projection = weights
    features = BATCH.features[rows]
    states = (embeddings[features] * (features != NONE)[..., None]).sum(axis=1)
    states = states + foreign * mark + affine(BATCH.vectors[rows], projection)
    for entering, recurrent in zip(rest[::2], rest[1::2]):
        gates, both = np.hsplit(affine(states, entering), 2), np.vsplit(recurrent, 2)
        backwards = np.array([*plain_lstm(gates[0][::-1], both[0])])[::-1]
        forwards = np.array([*plain_lstm(gates[1], both[1])])
        states = np.hstack([backwards, forwards])
    opening, closing = np.hsplit(affine(np.hstack([forwards[:-1], backwards[1:]]), gaps), 2)

    @cache
    def span(start, end):
        hidden = (opening[start] + closing[end] + widths[min(end - start, len(widths)) - 1]).clip(0)
        labels = logs(affine(hidden, lower), PHRASES), logs(affine(hidden, upper), PHRASES + 1)
        return hidden @ brackets[0], *labels

    trees = bracketings(0, len(features) - 2)
    totals = np.array([sum(span(*each)[0] for each in tree) for tree in trees])
    chances = dict(zip(map(frozenset, trees), np.exp(logs(totals, len(trees)))))
    return affine(states, tags), span, chances


def plain_loss(weights):
    loss = 0
    for first, end in pairwise(BATCH.starts):
        tags, span, chances = plain_scores(weights, slice(first, end), BATCH.is_foreign[first])
        for scores, tag in zip(tags[1:-1], BATCH.tags[first + 1 : end]):
            loss -= logs(scores, EXAMPLES.tag_count)[tag]
        own = np.flatnonzero((first <= BATCH.spans[:, 0]) & (BATCH.spans[:, 0] < end))
        spans = [tuple(pair) for pair in (BATCH.spans[own] - first).tolist()]
        loss -= np.log(chances[frozenset(pair for pair in spans if pair[1] > pair[0] + 1)])
        for at, (start, stop) in zip(own, spans):
            _, lower, upper = span(start, stop)
            loss -= upper[BATCH.upper[at]] + (lower[BATCH.lower[at]] if stop > start + 1 else 0)
    return loss


def test_gradients_are_the_slopes_of_the_plain_loss(forwards):
    pupil = new_learner()
    pupil.add_gradients(BATCH, np.ones_like)
    values = [weights.values.astype(float) for weights in pupil.weights]
    loss, random = plain_loss(values), np.random.default_rng(1)
    for at, weights in enumerate(pupil.weights):
        size = float(np.linalg.norm(weights.gradient))
        # Along the gradient the slope is its length; across it, rounding's error alone is left.
        for step in weights.gradient / size, random.standard_normal(values[at].shape):
            rise = plain_loss([*values[:at], values[at] + 1e-6 * step, *values[at + 1 :]]) - loss
            slope = (weights.gradient * step).sum()
            assert slope == pytest.approx(
                rise / 1e-6, abs=size * (0.5 if step.std() > 0.5 else 0.06)
            )


@pytest.mark.parametrize(("threshold", "by_marginals"), [(0, False), (0.25, True)])
def test_a_stored_network_scores_as_the_plain_one(forwards, threshold, by_marginals):
    pupil, rows = new_learner(), slice(BATCH.starts[1])
    tags, span, chances = plain_scores([w.values for w in pupil.weights], rows, 0.5)
    scorers = [forwards.Scorer(pupil.network(foreign_share=0.5))] * 2
    scores = forwards.Scores(scorers, BATCH.features[rows], BATCH.vectors[rows])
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

    count, entries = EXAMPLES.tag_count, {"b": 7, "c": 9}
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
    "shape", [(1, 32, 32), (3, 64, 96), (22, 160, 64), (32, 45, 32), (16, 640, 32)]
)
def test_products_are_those_of_the_rounded_numbers(forwards, shape):
    random, (rows, depth, _) = np.random.default_rng(0), shape
    left, right = (random.standard_normal(s, np.float32) for s in (shape[:2], shape[1:]))
    stretches = [rounded(left[:, at : at + 512]) for at in range(0, depth, 512)]
    wanted = np.hstack(stretches) @ rounded(right.T).T
    for a in [left] * (depth % 32 == 0) + [np.asfortranarray(left)] * (rows % 16 == 0):
        for b in [right] + [np.asfortranarray(right)] * (depth % 32 == 0):
            np.testing.assert_allclose(layers.product(a, b), wanted, atol=1e-3)


def test_a_product_at_the_largest_numbers_does_not_saturate(forwards):
    ones = np.ones((64, 64), np.float32)
    np.testing.assert_allclose(layers.product(-ones, ones), -64, rtol=1e-5)


def test_a_step_of_adam_in_some_rows(forwards):
    values, gradient = np.random.default_rng(0).standard_normal((2, 3, 32), np.float32)
    weights = layers.Weights(values)
    weights.gradient[:] = gradient
    weights.descend(0.5, 0.2, np.array([0, 2], np.int32))
    wanted = 0.9 * values - 0.5 * 0.1 * gradient / (np.sqrt(0.01 * gradient**2) + 1e-4)
    np.testing.assert_allclose(weights.values[::2], wanted[::2], atol=1e-5)
    assert (weights.values[1] == values[1]).all() and not weights.gradient[::2].any()


def test_dropout_keeps_the_mean_of_what_it_hides(monkeypatch):
    pupil, masks = (
        learner.Learner(EXAMPLES, Design(32, 32, 1, 32, 1, 0.25, 0), np.random.default_rng(0)),
        [],
    )
    monkeypatch.setattr(pupil, "add_gradients", lambda _, mask: masks.append(mask(np.ones(9000))))
    pupil.learn(0, np.random.default_rng(0), lambda: None)
    assert (np.mean(masks), np.mean(np.equal(masks, 0))) == pytest.approx((1, 0.25), abs=0.02)


def test_the_rate_of_learning_falls_evenly(monkeypatch):
    pupil, rates = (
        learner.Learner(EXAMPLES, Design(32, 32, 1, 32, 4, 0, 8), np.random.default_rng(0)),
        [],
    )
    monkeypatch.setattr(pupil._tags, "descend", lambda rate, _: rates.append(rate))
    for epoch in range(4):
        pupil.learn(epoch, np.random.default_rng(0), lambda: None)
    assert rates == pytest.approx([7, 5, 3, 1])


def test_the_answers_share_no_weight():
    weights, answers = layers.Weights(np.full((33, 32), 9.0)), np.array([0, 0, 0, 1] * 8, np.int32)
    weights.values[:, 0] = 13
    layers.classify(layers.zeros(32, 32), weights, 3, answers, np.ones(32, np.float32))
    assert weights.values[:, :3].tolist() == [[1, -3, -3]] * 33
