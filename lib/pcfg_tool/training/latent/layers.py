"""The network's layers in training. Each gives its output, and a function that takes the output's
gradient, adds to the gradients of its weights, and returns that of its input."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pcfg_tool import simd
from pcfg_tool.training.latent.em import aligned_zeros
from pcfg_tool.training.latent.treebank import Array

if TYPE_CHECKING:
    from pcfg_tool.training.latent import gradient_kernel as gradient_kernel
else:
    gradient_kernel = simd.load("pcfg_tool.training.latent.gradient_kernel")

Backwards = Callable[[Array], Array]


def zeros(rows: int, columns: int) -> Array:
    """A matrix for the kernels."""
    return aligned_zeros(rows * columns).reshape(rows, columns)


class Weights:
    """A matrix in training, with its gradient and what Adam remembers of earlier ones."""

    def __init__(self, values: Array) -> None:
        self.state = zeros(4 * len(values), values.shape[1]).reshape(4, *values.shape)
        self.values, self.gradient = self.state[:2]
        self.values[:] = values
        self._all_rows = np.arange(len(values), dtype=np.int32)

    def learn(self, inputs: Array, errors: Array) -> None:
        """Add to the gradient, given that of a product with some inputs. The last row is a bias."""
        gradient_kernel.multiply(inputs.T, errors, self.gradient[:-1])
        self.gradient[-1] += errors.sum(axis=0)

    def descend(self, rate: float, decay: float, rows: Array | None = None) -> None:
        """Take a step against the gradient, in some rows or in all."""
        rows = self._all_rows if rows is None else rows
        gradient_kernel.descend(self.state, rows, rate, rate * decay)


def product(left: Array, right: Array) -> Array:
    """A matrix product, in 7-bit integers. An extra last row on the right is a bias."""
    out = zeros(len(left), right.shape[1])
    gradient_kernel.multiply(left, right, out)
    return out


def affine(inputs: Array, weights: Weights) -> tuple[Array, Backwards]:
    """Multiply by the weights, whose last row is a bias."""

    def backwards(errors: Array) -> Array:
        weights.learn(inputs, errors)
        return product(errors, weights.values[:-1].T)

    return product(inputs, weights.values), backwards


def lstm(gates: Array, weights: Weights, starts: Array) -> tuple[Array, Backwards]:
    """Read sentences backwards and forwards, given what each word brings to the gates."""
    size = len(weights.values) // 2
    cells, states = zeros(len(gates), 2 * size), zeros(len(gates), 2 * size)
    gradient_kernel.recur(gates, weights.values, starts, cells, states)

    def backwards(errors: Array) -> Array:
        gradient_kernel.unroll(gates, weights.values, starts, cells, errors)
        later, earlier = states[1:, :size].copy(), states[:-1, size:].copy()
        later[starts[1:-1] - 1] = earlier[starts[1:-1] - 1] = 0  # no state passes between sentences
        gradient_kernel.multiply(later.T, gates[:-1, : 4 * size], weights.gradient[:size])
        gradient_kernel.multiply(earlier.T, gates[1:, 4 * size :], weights.gradient[size:])
        return gates

    return states, backwards


def classify(inputs: Array, weights: Weights, count: int, answers: Array, stakes: Array) -> Array:
    """Learn each row's answer among `count`, with its weight; return the inputs' gradient."""
    # What all answers' weights share changes no probability. Rounding drops the wrong answers'
    # small errors, so that part would grow until it drowned the rest.
    own, shares = weights.values[:, :count], np.bincount(answers, stakes, count) / stakes.sum()
    own -= (own * shares.astype(np.float32)).sum(axis=1, keepdims=True)
    scores, backwards = affine(inputs, weights)
    gradient_kernel.to_errors(scores, count, answers, stakes)
    return backwards(scores)
