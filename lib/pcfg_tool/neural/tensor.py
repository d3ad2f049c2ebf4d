"""Tensors, whose operations note on a tape how to pass a gradient back. Products are in 7 bits."""

from collections.abc import Callable

import numpy as np

from pcfg_tool.neural.arrays import Array, zeros
from pcfg_tool.neural.network import NONE
from pcfg_tool.neural.weights import Weights, gradient_kernel


def product(left: Array, right: Array) -> Array:
    """A matrix product. An extra last row on the right is a bias."""
    out = zeros(len(left), right.shape[1])
    gradient_kernel.multiply(left, right, out)
    return out


class Tape:
    """One pass over some sentences, the longest first, each between two rows for its edges."""

    def __init__(
        self, starts: Array, part: int = 0, seed: object = 0, noise: Array | None = None
    ) -> None:
        """`starts` has each sentence's first row. `noise` has the factors of dropout, if any."""
        self.starts, self.part, self._seed, self._noise = starts, part, seed, noise
        self.steps: list[Callable[[], object]] = []
        self._random: np.random.Generator | None = None

    @property
    def random(self) -> np.random.Generator:
        """This pass's own stream."""
        self._random = self._random or np.random.default_rng(self._seed)  # type: ignore[arg-type]
        return self._random

    def mask(self, like: Array) -> Array:
        """The factors of dropout: a stretch of the same noise, from a random place on."""
        if self._noise is None or like.size >= len(self._noise):
            return np.resize(np.float32(1) if self._noise is None else self._noise, like.shape)
        start = self.random.integers(len(self._noise) - like.size)
        return self._noise[start : start + like.size].reshape(like.shape)

    def table(self, numbers: bytearray, columns: int) -> Array:
        """A kernel's whole numbers, in rows."""
        return np.frombuffer(numbers, np.int32).reshape(-1, columns)

    def backwards(self) -> None:
        """Add to the gradients of all weights that were used."""
        while self.steps:
            self.steps.pop()()


class Tensor:
    """A row of numbers for each word, fencepost, span or whatever else."""

    def __init__(self, tape: Tape, values: Array, is_input: bool = False) -> None:
        self.tape, self.values, self._is_input = tape, values, is_input
        self._gradient: Array | None = None

    @property
    def gradient(self) -> Array:
        """The loss's slope in each number, as far as it has come back."""
        if self._gradient is None:
            self._gradient = zeros(*self.values.shape)
        return self._gradient

    def _then(self, values: Array, backwards: Callable[[Array], object]) -> "Tensor":
        """A tensor made from this one. `backwards` gets its gradient, and may change that."""
        result = Tensor(self.tape, values)
        self.tape.steps.append(lambda: backwards(result.gradient))
        return result

    def _receive(self, errors: Array) -> None:
        if self._gradient is None:
            self._gradient = errors
        else:
            self._gradient += errors

    def dropout(self) -> "Tensor":
        """Hide some numbers, and raise the others to make up for them."""
        factors = self.tape.mask(self.values)
        if self._is_input:
            return Tensor(self.tape, self.values * factors, is_input=True)
        return self._then(
            self.values * factors, lambda e: self._receive(np.multiply(e, factors, e))
        )

    def relu(self) -> "Tensor":
        """The positive part."""
        values = np.maximum(self.values, 0)
        return self._then(values, lambda e: self._receive(np.multiply(e, values > 0, e)))

    def times(self, weights: Weights) -> "Tensor":
        """The product with weights whose last row is a bias."""

        def backwards(errors: Array) -> None:
            gradient = weights.gradients[self.tape.part]
            gradient_kernel.multiply(self.values.T, errors, gradient[:-1])
            gradient_kernel.add_up(errors, gradient[-1:])
            if not self._is_input:
                gradient_kernel.multiply(errors, weights.values[:-1].T, self.gradient)

        return self._then(product(self.values, weights.values), backwards)

    def plus_rows(self, table: Weights, choices: Array, dropout: float = 0) -> "Tensor":
        """Add, in place, the rows that each row chooses; NONE is none. `dropout` hides choices."""
        choices, factor = np.ascontiguousarray(choices, np.int32), 1 / (1 - dropout)
        if dropout:
            choices = np.where(self.tape.random.random(choices.shape) < dropout, NONE, choices)
        gradient_kernel.sum_rows(table.values, choices, self.values, factor)

        def backwards() -> None:
            gradient = table.gradients[self.tape.part]
            gradient_kernel.spread_rows(gradient, choices, self.gradient, factor)
            if table.shape.is_sparse:
                table.rows_used.append(choices)

        self.tape.steps.append(backwards)
        return self

    def rows(self, choices: Array, width: int = 0) -> "Tensor":
        """For each row of choices, the sum of those rows, once the rows are cut to a width."""
        choices, width = np.ascontiguousarray(choices, np.int32), width or self.values.shape[1]
        values = zeros(len(choices), width)
        gradient_kernel.sum_rows(self.values.reshape(-1, width), choices, values)
        return self._then(
            values,
            lambda e: gradient_kernel.spread_rows(self.gradient.reshape(-1, width), choices, e),
        )

    def roles(self, places: Array) -> "Tensor":
        """For each row of places, the sum of the first part of the first's row, and so on."""
        count = places.shape[1]
        return self.rows(count * places + np.arange(count), self.values.shape[1] // count)

    def fenceposts(self) -> "Tensor":
        """For each gap between rows, the forward state before it and the backward one after."""
        half = self.values.shape[1] // 2
        result = Tensor(self.tape, self.values.ravel()[half:-half].reshape(-1, 2 * half))
        result._gradient = self.gradient.ravel()[half:-half].reshape(-1, 2 * half)
        return result

    def lstm(self, weights: Weights) -> "Tensor":
        """Read sentences backwards and forwards, given what each word brings to the gates."""
        gates, starts, size = self.values, self.tape.starts, len(weights.values) // 2
        cells, states = zeros(len(gates), 2 * size), zeros(len(gates), 2 * size)
        gradient_kernel.recur(gates, weights.values, starts, cells, states)

        def backwards(errors: Array) -> None:
            gradient = weights.gradients[self.tape.part]
            gradient_kernel.unroll(gates, weights.values, starts, cells, errors)
            later, earlier = states[1:, :size], states[:-1, size:]
            later[starts[1:-1] - 1] = earlier[starts[1:-1] - 1] = 0  # none passes between sentences
            gradient_kernel.multiply(later.T, gates[:-1, : 4 * size], gradient[:size])
            gradient_kernel.multiply(earlier.T, gates[1:, 4 * size :], gradient[size:])
            self._receive(gates)

        return self._then(states, backwards)

    def classify(self, weights: Weights, answers: Array, chances: Array) -> None:
        """A loss: the cross-entropy of each row's answer, times its chance, after a product."""
        if len(answers):
            answers, scores = np.ascontiguousarray(answers.ravel()), self.times(weights)
            weights.answers[self.tape.part] += np.bincount(answers, chances, weights.count)
            gradient_kernel.to_errors(scores.values, weights.count, answers, chances)
            scores._receive(scores.values)

    def bracket(self, widths: Weights, scores: Weights, spans: Array, chances: Array) -> None:
        """A loss: the negative log probability of the trees' spans, by the CRF of crf.pxd."""
        values, part = (self.values, widths.values, scores.values), self.tape.part
        gradients = self.gradient, widths.gradients[part], scores.gradients[part]
        gradient_kernel.learn_brackets(values, gradients, self.tape.starts, spans, chances)
