"""The network's kernels against a plain network in numpy, and its gradients against differences."""

import numpy as np
import pytest

from latent_support import PETS, trees_of
from pcfg_tool import simd
from pcfg_tool.grammar.latent.model import NONE, whole_vectors
from pcfg_tool.parsers.latent import network
from pcfg_tool.training.latent import layers, learner
from pcfg_tool.training.latent.examples import Examples
from pcfg_tool.training.latent.plan import Design
from pcfg_tool.training.latent.treebank import Treebank

EXAMPLES = Examples(Treebank(trees_of(PETS)))
BATCH = next(EXAMPLES.batches(100, np.random.default_rng(0)))


@pytest.fixture(params=simd.supported(), autouse=True)
def every_vector_set(request, monkeypatch):
    forwards = simd.load("pcfg_tool.parsers.latent.network_kernel", request.param)
    backwards = simd.load("pcfg_tool.training.latent.gradient_kernel", request.param)
    for module in (network, layers, learner):
        monkeypatch.setattr(module, "network_kernel", forwards)
    for module in (layers, learner):
        monkeypatch.setattr(module, "gradient_kernel", backwards)


def new_learner():
    return learner.Learner(EXAMPLES, Design(32, 32, 2, 96, 1, 0, 0), np.random.default_rng(0))


def affine(inputs, weights):
    return inputs @ weights[:-1] + weights[-1]


def plain_lstm(inputs, weights):
    state = cell = np.zeros(len(weights))
    for gates in inputs:
        enter, keep, leave, new = np.split(gates + state @ weights, 4)
        cell = cell / (1 + np.exp(-keep)) + np.tanh(new) / (1 + np.exp(-enter))
        state = np.tanh(cell) / (1 + np.exp(-leave))
        yield state


def plain_scores(weights, features):
    """One sentence's tag scores, and a function for a span's lower and upper scores."""
    embeddings, tags, gaps, widths, lower, upper, *rest = weights
    states = (embeddings[features] * (features != NONE)[..., None]).sum(axis=1)
    for entering, recurrent in zip(rest[::2], rest[1::2]):
        gates, both = np.hsplit(affine(states, entering), 2), np.vsplit(recurrent, 2)
        backwards = np.array([*plain_lstm(gates[0][::-1], both[0])])[::-1]
        forwards = np.array([*plain_lstm(gates[1], both[1])])
        states = np.hstack([backwards, forwards])
    opening, closing = np.hsplit(affine(np.hstack([forwards[:-1], backwards[1:]]), gaps), 2)

    def span(start, end):
        hidden = (opening[start] + closing[end] + widths[min(end - start, len(widths)) - 1]).clip(0)
        return affine(hidden, lower), affine(hidden, upper)

    return affine(states, tags), span


def plain_loss(weights):
    def surprise(scores, count, answer):
        return np.log(np.exp(scores[:count]).sum()) - scores[answer]

    loss, labels = 0, EXAMPLES.no_phrase + 1
    for first, end in zip(BATCH.starts, BATCH.starts[1:]):
        tags, span = plain_scores(weights, BATCH.features[first:end])
        for scores, tag in zip(tags[1:-1], BATCH.tags[first + 1 : end]):
            loss += surprise(scores, EXAMPLES.tag_count, tag)
        for at in np.flatnonzero((first <= BATCH.spans[:, 0]) & (BATCH.spans[:, 0] < end)):
            lower, upper = span(*BATCH.spans[at] - first)
            loss += BATCH.weights[at] * surprise(lower, labels, BATCH.lower[at])
            if at < len(BATCH.upper):
                loss += surprise(upper, labels, BATCH.upper[at])
    return loss


def test_gradients_are_the_slopes_of_the_plain_loss():
    pupil, random = new_learner(), np.random.default_rng(1)
    pupil.add_gradients(BATCH, np.ones_like)
    values = [weights.values.astype(float) for weights in pupil.weights]
    loss = plain_loss(values)
    for at, weights in enumerate(pupil.weights):
        step = 1e-7 * random.standard_normal(values[at].shape)
        rise = plain_loss([*values[:at], values[at] + step, *values[at + 1 :]]) - loss
        assert (weights.gradient * step).sum() == pytest.approx(rise, rel=0.02), at


def test_a_stored_network_scores_as_the_plain_one():
    pupil, features = new_learner(), BATCH.features[: BATCH.starts[1]]
    tags, spans = map(np.asarray, network.scores([pupil.network()] * 2, features))
    plain_tags, span = plain_scores([weights.values for weights in pupil.weights], features)
    length = len(features) - 2
    plain_spans = [
        span(start, end) for start in range(length) for end in range(start + 1, length + 1)
    ]
    np.testing.assert_allclose(tags / 2, plain_tags, atol=0.01)
    width = whole_vectors(EXAMPLES.no_phrase + 1)
    np.testing.assert_allclose(spans / 2, np.reshape(plain_spans, (-1, width)), atol=0.02)


@pytest.mark.parametrize("shape", [(1, 5, 32), (3, 64, 96), (6, 65, 64), (23, 200, 160)])
def test_products(shape):
    random = np.random.default_rng(0)
    left, right = (random.standard_normal(s, np.float32) for s in (shape[:2], shape[1:]))
    for layout in (left, np.asfortranarray(left)):
        np.testing.assert_allclose(layers.product(layout, right), left @ right, atol=1e-4)


def test_odds():
    scores = np.random.default_rng(0).uniform(-20, 20, (3, 64)).astype(np.float32)
    wanted = np.exp((0.5 * (scores - scores[:, 40:41])).clip(-8, 8))
    network.network_kernel.to_odds(scores, 40, 0.5, 8)
    np.testing.assert_allclose(scores, wanted, rtol=1e-3)


def test_a_step_of_adam_in_some_rows():
    values, gradient = np.random.default_rng(0).standard_normal((2, 3, 32), np.float32)
    weights = layers.Weights(values)
    weights.gradient[:] = gradient
    weights.descend(0.5, 0.2, np.array([0, 2], np.int32))
    wanted = 0.9 * values - 0.5 * 0.1 * gradient / (np.sqrt(0.01 * gradient**2) + 1e-4)
    np.testing.assert_allclose(weights.values[::2], wanted[::2], atol=1e-5)
    assert (weights.values[1] == values[1]).all() and not weights.gradient[::2].any()
