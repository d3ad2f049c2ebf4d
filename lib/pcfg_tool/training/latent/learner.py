"""Train the network that scores a sentence's tags and spans (after Gaddy et al. 2018).

The brackets of the binarised tree are learnt as a whole, as a CRF over all binary trees, and the
labels only where a bracket is (Zhang et al. 2020).
"""

from collections.abc import Callable

import numpy as np

from pcfg_tool.grammar.latent.model import NONE, Network, whole_vectors
from pcfg_tool.training.latent.examples import Batch, Examples
from pcfg_tool.training.latent.export import raw, stored_layer, stored_matrix
from pcfg_tool.training.latent.layers import (
    Weights,
    affine,
    classify,
    gradient_kernel,
    lstm,
    product,
    zeros,
)
from pcfg_tool.training.latent.plan import Design
from pcfg_tool.training.latent.treebank import Array

WARM_UP = 0.03  # the share of training in which the rate of learning rises
EMBEDDING_RATE = 1.2e-2  # higher than the others, as a word's row is seldom visited
PROJECTION_RATE = 0.3  # times the others', as thousands of inputs move its outputs at once
WIDTHS = 24  # spans of this many words and more count as equally wide
STEPS_PER_EPOCH = 40  # of progress; each takes about as long as a pass of EM
_NOISES = 1 << 18


class Learner:
    """A network in training."""

    def __init__(self, examples: Examples, design: Design, random: np.random.Generator) -> None:
        def drawn(rows: int, columns: int, bias: bool = True, scale: float = 0) -> Weights:
            values = random.standard_normal((rows, columns), np.float32) * (scale or rows**-0.5)
            return Weights(np.vstack([values, np.zeros((int(bias), columns))]))

        self._examples, self._design = examples, design
        size, labels = design.state, whole_vectors(examples.no_phrase + 1)
        self._embeddings = drawn(len(examples.features), design.embedding, False, 0.1)
        self._layers = [
            (drawn(inputs, 8 * size), drawn(2 * size, 4 * size, False))
            for inputs in [design.embedding] + [2 * size] * (design.layers - 1)
        ]
        self._tags = drawn(2 * size, whole_vectors(examples.tag_count))
        self._gaps = drawn(2 * size, 2 * design.hidden)
        # A span starts out as the difference between the states at its ends.
        self._gaps.values[:, : design.hidden] = -self._gaps.values[:, design.hidden :]
        self._widths = drawn(WIDTHS, design.hidden, False, 0.01)
        self._lower, self._upper = drawn(design.hidden, labels), drawn(design.hidden, labels)
        self._upper.values[-1, examples.no_phrase] = 4
        self._brackets = drawn(1, design.hidden, False, design.hidden**-0.5)
        self._foreign = Weights(np.zeros((1, design.embedding)))
        self._dense = [self._tags, self._gaps, self._widths, self._lower, self._upper]
        self._dense += [self._brackets, self._foreign]
        self._dense += [weights for layer in self._layers for weights in layer]
        self._projection = None
        if width := examples.vector_width:
            self._projection = drawn(width, design.embedding, scale=0.5 * width**-0.5)
            self._dense.append(self._projection)
        self.weights = [self._embeddings, *self._dense]

    def learn(self, epoch: int, random: np.random.Generator, tick: Callable[[], None]) -> None:
        """Go through the treebank once, calling `tick` after each of its steps."""
        kept = 1 - self._design.dropout
        widest = max(self._examples.vector_width, 2 * self._design.state)
        size = max(_NOISES, 4 * widest * self._design.batch)
        noise = (random.random(size, np.float32) < kept) / np.float32(kept)

        def mask(like: Array) -> Array:
            if like.size >= size:
                return np.resize(noise, like.shape)
            return noise[random.integers(size - like.size) :][: like.size].reshape(like.shape)

        done, tokens = 0, self._examples.token_count
        for batch in self._examples.batches(self._design.batch, random):
            earlier, done = done, done + int(np.count_nonzero(batch.tags != NONE))
            progress = (epoch + (earlier + done) / 2 / tokens) / self._design.epochs
            pace = min(progress / WARM_UP, 1 - progress)
            self.add_gradients(batch, mask)
            for weights in self._dense:
                share = PROJECTION_RATE if weights is self._projection else 1
                weights.descend(pace * share * self._design.rate, self._design.decay)
            used = np.unique(batch.features[batch.features != NONE])
            self._embeddings.descend(pace * EMBEDDING_RATE, self._design.decay, used)
            for _ in range(earlier * STEPS_PER_EPOCH // tokens, done * STEPS_PER_EPOCH // tokens):
                tick()

    def add_gradients(self, batch: Batch, mask: Callable[[Array], Array]) -> None:
        """Go forwards and backwards through a batch. `mask` gives the factors of dropout."""
        states = zeros(len(batch.features), self._design.embedding)
        gradient_kernel.sum_rows(self._embeddings.values, batch.features, states)
        states[batch.is_foreign] += self._foreign.values
        if self._projection and batch.vectors is not None:
            vectors = batch.vectors * mask(batch.vectors)
            states += product(vectors, self._projection.values)
        trail = []
        for entering, recurrent in self._layers:
            factors = mask(states)
            gates, through_gates = affine(states * factors, entering)
            states, through_states = lstm(gates, recurrent, batch.starts)
            trail.append((factors, through_gates, through_states))
        factors = mask(states)
        errors = self._state_errors(batch, states * factors) * factors
        for factors, through_gates, through_states in reversed(trail):
            errors = through_gates(through_states(errors)) * factors
        gradient_kernel.spread_rows(self._embeddings.gradient, batch.features, errors)
        self._foreign.gradient += errors[batch.is_foreign].sum(axis=0)
        if self._projection:
            self._projection.learn(vectors, errors)

    def _state_errors(self, batch: Batch, states: Array) -> Array:
        """Learn the tags and the spans from the last layer's states; return their gradient."""
        size = self._design.state
        stakes = (batch.tags != NONE).astype(np.float32)
        errors = classify(states, self._tags, self._examples.tag_count, batch.tags.clip(0), stakes)
        # A gap has the forward state of the word before it and the backward one of the word after.
        gaps, through_gaps = affine(states.ravel()[size:-size].reshape(-1, 2 * size), self._gaps)
        gap_errors = self._label_errors(batch, gaps.reshape(2 * len(gaps), -1)).reshape(gaps.shape)
        gradient_kernel.learn_brackets(
            (gaps, self._widths.values, self._brackets.values),
            (gap_errors, self._widths.gradient, self._brackets.gradient),
            batch.starts,
            batch.spans,
        )
        errors.ravel()[size:-size] += through_gaps(gap_errors).ravel()
        return errors

    def _label_errors(self, batch: Batch, gaps: Array) -> Array:
        """Learn the spans' labels from the vectors of their ends; return the gradient of those."""
        ends = 2 * batch.spans + np.array([0, 1], np.int32)
        widths = np.minimum(np.diff(batch.spans), WIDTHS) - 1
        hidden = zeros(len(ends), gaps.shape[1])
        gradient_kernel.sum_rows(gaps, ends, hidden)
        gradient_kernel.sum_rows(self._widths.values, widths, hidden)
        np.maximum(hidden, 0, out=hidden)
        phrases, wide = self._examples.no_phrase, np.flatnonzero(widths)
        stakes = np.ones(len(ends), np.float32)
        errors = classify(hidden, self._upper, phrases + 1, batch.upper, stakes)
        if len(wide):
            answers = batch.lower[wide]
            errors[wide] += classify(hidden[wide], self._lower, phrases, answers, stakes[wide])
        errors *= hidden > 0
        gap_errors = zeros(*gaps.shape)
        gradient_kernel.spread_rows(gap_errors, ends, errors)
        gradient_kernel.spread_rows(self._widths.gradient, widths, errors)
        return gap_errors

    def network(self, foreign_share: float = 0) -> Network:
        """The network as a model holds it. It takes on a share of the other treebank's habits."""
        layers = [[weights.values.copy() for weights in layer] for layer in self._layers]
        first = layers[0][0]
        first[-1] += foreign_share * (self._foreign.values.T * first[:-1]).sum(axis=0)
        return Network(
            embeddings=stored_matrix(self._embeddings.values, has_bias=False),
            layers=[stored_layer(*layer) for layer in layers],
            tags=stored_matrix(self._tags.values),
            gaps=stored_matrix(self._gaps.values),
            widths=stored_matrix(self._widths.values, has_bias=False),
            labels=stored_matrix(np.hstack([self._lower.values, self._upper.values])),
            brackets=raw(self._brackets.values, np.float32),
            projection=stored_matrix(self._projection.values) if self._projection else None,
        )
