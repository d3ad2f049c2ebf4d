"""A matrix in training, and its way to and from a model's file."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pcfg_tool import simd
from pcfg_tool.neural.arrays import Array, from_halves, halves, raw, zeros
from pcfg_tool.neural.network import Matrix, Shape

if TYPE_CHECKING:
    from pcfg_tool.neural import gradient_kernel as gradient_kernel
else:
    gradient_kernel = simd.load("pcfg_tool.neural.gradient_kernel")

CENTRED_AFTER = 1500  # answers


class Weights:
    """A matrix, what Adam remembers of its gradients, and the gradient of each part of a batch."""

    def __init__(
        self, values: Array, shape: Shape, classes: Sequence[Any] = (), parts: int = 1
    ) -> None:
        """`classes` name its columns, if those are classes. With no parts it cannot learn."""
        self.shape, self.classes, self.count = shape, classes, len(classes)
        self.state = zeros(3 if parts else 1, *values.shape)
        self.gradients = zeros(parts, *values.shape)
        self.values: Array = self.state[0]
        self.values[:] = values
        self.pace = 1.0  # a factor on the rate of learning
        self.rows_used: list[Array] = []  # since the last step, if it is sparse
        self.answers = np.zeros((parts, self.count))  # how often each class was right since then
        self._all_rows = np.arange(len(values), dtype=np.int32)

    def descend(self, rate: float, decay: float) -> None:
        """Take a step against the gradient."""
        rows = self._all_rows
        if self.shape.is_sparse:
            rows, self.rows_used = gradient_kernel.distinct(self.rows_used, len(rows)), []
        gradient_kernel.descend(self.state, self.gradients, rows, rate, rate * decay)
        if self.count and (total := self.answers.sum()) >= CENTRED_AFTER:
            # What all answers' weights share changes no probability. Rounding drops the wrong
            # answers' small errors, so that part would grow until it drowned the rest.
            own, shares = self.values[:, : self.count], self.answers.sum(axis=0) / total
            own -= (own * shares.astype(np.float32)).sum(axis=1, keepdims=True)
            self.answers[:] = 0


def stored(values: Array, shape: Shape) -> Matrix:
    """A matrix as a model holds it."""
    if shape.in_halves:
        return Matrix(values.shape[1], halves(values))
    rows = values[:-1] if shape.has_bias else values
    scales = np.abs(rows).max(axis=0, initial=1e-20) / 127
    data, bias = raw(np.rint(rows / scales), np.int8), raw(values[-1], np.float32)
    return Matrix(len(scales), data, raw(scales, np.float32), bias if shape.has_bias else None)


def unpacked(matrix: Matrix) -> Array:
    """A model's matrix in floats."""
    if matrix.scales is None:
        return from_halves(matrix.data).reshape(-1, matrix.columns)
    numbers = np.frombuffer(matrix.data, np.int8).reshape(-1, matrix.columns)
    rows = numbers * np.frombuffer(matrix.scales, np.float32)
    return np.vstack([rows, np.frombuffer(matrix.bias, np.float32)]) if matrix.bias else rows
