"""Train a network to choose each word's tag and each state's action, by their cross-entropy."""

from collections.abc import Callable

import numpy as np

from pcfg_tool.grammar.latent.model import NONE, Matrix, whole_vectors
from pcfg_tool.parsers.transition.model import GAP_FEATURES, STACK_FEATURES, Network
from pcfg_tool.training.latent.export import halves, stored_layer, stored_matrix
from pcfg_tool.training.latent.layers import Weights, affine, classify, gradient_kernel, lstm, zeros
from pcfg_tool.training.latent.plan import Design
from pcfg_tool.training.latent.treebank import Array
from pcfg_tool.training.transition.examples import Batch, Examples

BATCH_TOKENS = 300
WARM_UP = 0.03  # the share of training in which the rate of learning rises
EMBEDDING_RATE = 1.2e-2  # higher than the others, as a word's row is seldom visited
DECAY = 0.02  # of the weights, for each unit of the rate
# The oracle's stacks are always right, and the parser's are not: it must not lean on them too much.
STACK_DROPOUT = 0.2
_NOISES = 1 << 20


class Learner:
    """A network in training."""

    def __init__(self, examples: Examples, design: Design, random: np.random.Generator) -> None:
        self._examples, self._design, self._random = examples, design, random
        size, hidden, tags = design.state, design.hidden, len(examples.tags)
        self._embeddings = self._table(len(examples.features) + tags, design.embedding)
        self._layers = [
            (self._affine(inputs, 8 * size), self._table(2 * size, 4 * size, (2 * size) ** -0.5))
            for inputs in [design.embedding] + [2 * size] * (design.layers - 1)
        ]
        self._tags = self._affine(2 * size, whole_vectors(tags))
        self._gaps = self._affine(2 * size, GAP_FEATURES * hidden)
        self._stack = self._table(STACK_FEATURES * (len(examples.actions) + 1), hidden, 0.02)
        self._actions = self._affine(hidden, whole_vectors(len(examples.actions)))
        self._dense = [self._tags, self._gaps, self._actions]
        self._dense += [weights for layer in self._layers for weights in layer]
        kept = np.float32(1 - design.dropout)
        self._noise = (random.random(_NOISES, np.float32) < kept) / kept

    def learn(self, tick: Callable[[], None]) -> None:
        """Go through the treebank again and again, calling `tick` after each sentence."""
        done, total = 0, self._design.epochs * len(self._examples.sentences)
        for _ in range(self._design.epochs):
            for batch in self._examples.batches(BATCH_TOKENS, self._random):
                count = len(batch.starts) - 1
                progress, done = (done + count / 2) / total, done + count
                pace = min(progress / WARM_UP, 1 - progress)
                batch.stacks[self._random.random(batch.stacks.shape) < STACK_DROPOUT] = NONE
                self._add_gradients(batch)
                for weights in self._dense:
                    weights.descend(pace * self._design.rate, DECAY)
                for table, rows in (self._embeddings, batch.features), (self._stack, batch.stacks):
                    table.descend(pace * EMBEDDING_RATE, DECAY, _distinct(rows))
                for _ in range(count):
                    tick()

    def network(self) -> Network:
        """The network as a model holds it."""
        return Network(
            embeddings=stored_matrix(self._embeddings.values, has_bias=False),
            layers=[stored_layer(*(w.values for w in layer)) for layer in self._layers],
            tags=stored_matrix(self._tags.values),
            gaps=stored_matrix(self._gaps.values),
            stack=Matrix(self._design.hidden, halves(self._stack.values * (1 - STACK_DROPOUT))),
            actions=Matrix(self._actions.values.shape[1], halves(self._actions.values)),
        )

    def _add_gradients(self, batch: Batch) -> None:
        """Read the words, learn from the states that this gives, and pass the errors back."""
        states = zeros(len(batch.features), self._design.embedding)
        gradient_kernel.sum_rows(self._embeddings.values, batch.features, states)
        masks, ways_back = [self._mask(states)], []
        for entering, recurrent in self._layers:
            gates, through_gates = affine(states * masks[-1], entering)
            states, through_states = lstm(gates, recurrent, batch.starts)
            masks.append(self._mask(states))
            ways_back.append((through_states, through_gates))
        states = states * masks[-1]
        errors = self._tag_errors(batch, states)
        # A gap has the forward half of the row before it and the backward half of the row after.
        half = self._design.state
        between = states.ravel()[half:-half].reshape(-1, 2 * half)
        errors.ravel()[half:-half] += self._action_errors(batch, between).ravel()
        for through_states, through_gates in reversed(ways_back):
            errors = through_gates(through_states(errors * masks.pop()))
        gradient_kernel.spread_rows(self._embeddings.gradient, batch.features, errors * masks.pop())

    def _tag_errors(self, batch: Batch, states: Array) -> Array:
        """Learn the tags; return the gradient of the words' states."""
        stakes = (batch.tags != NONE).astype(np.float32)
        return classify(states, self._tags, len(self._examples.tags), batch.tags.clip(0), stakes)

    def _action_errors(self, batch: Batch, between: Array) -> Array:
        """Learn the oracle's actions; return the gradient of the gaps' states."""
        size, steps = self._design.hidden, len(batch.actions)
        gaps, through_gaps = affine(between, self._gaps)
        hidden, gap_errors = zeros(steps, size), zeros(*gaps.shape)
        gradient_kernel.sum_rows(gaps.reshape(-1, size), batch.gaps, hidden)
        gradient_kernel.sum_rows(self._stack.values, batch.stacks, hidden)
        np.maximum(hidden, 0, out=hidden)
        count, stakes = len(self._examples.actions), np.ones(steps, np.float32)
        errors = classify(hidden, self._actions, count, batch.actions, stakes)
        errors *= hidden > 0
        gradient_kernel.spread_rows(gap_errors.reshape(-1, size), batch.gaps, errors)
        gradient_kernel.spread_rows(self._stack.gradient, batch.stacks, errors)
        return through_gaps(gap_errors)

    def _mask(self, like: Array) -> Array:
        """The factors of dropout: a stretch of the same noise, from a random place on."""
        start = self._random.integers(max(_NOISES - like.size, 1))
        return np.resize(self._noise[start : start + like.size], like.shape)

    def _table(self, rows: int, columns: int, scale: float = 0.1) -> Weights:
        return Weights(self._random.standard_normal((rows, columns), np.float32) * scale)

    def _affine(self, inputs: int, outputs: int) -> Weights:
        weights = self._table(inputs + 1, outputs, inputs**-0.5)
        weights.values[-1] = 0
        return weights


def _distinct(rows: Array) -> Array:
    """The rows of a table that a batch has used."""
    return np.flatnonzero(np.bincount(rows.ravel() + 1)[1:]).astype(np.int32)
