"""A trained network as a model's file holds it."""

from collections.abc import Mapping
from typing import NamedTuple

import msgspec

NONE = -1  # in place of a feature or a class


class Shape(NamedTuple):
    """A matrix to be learnt. A size is a number, or the kind of class that has one each."""

    rows: int | str
    columns: int | str
    has_bias: bool = True  # as a further row
    scale: float = 0.0  # of the first, random weights; by default it suits a product
    is_sparse: bool = False  # a batch uses few of its rows
    in_halves: bool = False  # stored in bfloat16, and not in bytes

    def size(self, counts: Mapping[str, int]) -> tuple[int, int]:
        """The rows with the bias, and the columns in whole vectors."""
        rows, columns = (counts[n] if isinstance(n, str) else n for n in (self.rows, self.columns))
        return rows + self.has_bias, whole_vectors(columns)


class Matrix(msgspec.Struct):
    """Rows of weights: bytes with a scale for each column, or else bfloat16."""

    columns: int
    data: memoryview
    scales: memoryview | None = None  # float32
    bias: memoryview | None = None  # float32: the last row, if the others are bytes

    @property
    def rows(self) -> int:
        """How many rows it has, with the bias."""
        row_bytes = max(self.columns, 1) * (2 if self.scales is None else 1)
        return len(self.data) // row_bytes + (self.bias is not None)

    @property
    def view(self) -> memoryview:
        """Weights in bfloat16, in two dimensions."""
        return self.data.cast("H", (self.rows, self.columns))

    def cut(self, first: int, count: int) -> "Matrix":
        """Some of its columns."""

        def taken(numbers: memoryview, size: int) -> memoryview:
            starts = range(first * size, len(numbers), self.columns * size)
            return memoryview(b"".join([numbers[at : at + count * size] for at in starts]))

        data = taken(self.data, 2 if self.scales is None else 1)
        return Matrix(count, data, *(part and taken(part, 4) for part in (self.scales, self.bias)))

    def has_shape(self, rows: int, columns: int) -> bool:
        """Whether it is of this size, which the kernels can take."""
        if not (rows > 0 and 0 < self.columns == whole_vectors(columns) == columns):
            return False
        if self.scales is None:
            return self.bias is None and len(self.data) == 2 * rows * columns
        floats = [self.scales] if self.bias is None else [self.scales, self.bias]
        is_whole = len(self.data) == (rows + 1 - len(floats)) * columns
        return is_whole and all(len(numbers) == 4 * columns for numbers in floats)


class Layer(msgspec.Struct):
    """An LSTM that reads backwards, beside one that reads forwards."""

    entering: Matrix  # from the layer below to the gates
    recurrent: Matrix  # from each one's state to its gates


class Network(msgspec.Struct):
    """A trunk that reads a sentence, and heads. A matrix's extra last row is a bias."""

    embeddings: Matrix  # a row for each feature of words
    layers: list[Layer]
    hidden: int  # the size of the heads' hidden layers
    heads: dict[str, dict[str, Matrix]]  # by the names of the head and of its weights
    projection: Matrix | None = None  # from an encoder's vector to what it adds to the embeddings

    @property
    def size(self) -> int:
        """The number of its weights."""
        matrices = [matrix for layer in self.layers for matrix in (layer.entering, layer.recurrent)]
        matrices += [matrix for head in self.heads.values() for matrix in head.values()]
        matrices += filter(None, [self.embeddings, self.projection])
        return sum(matrix.rows * matrix.columns for matrix in matrices)

    def trunk_fits(self, features: int, vector_width: int = 0) -> bool:
        """Whether the kernels can run it on so many features, and an encoder's vectors."""
        inputs = self.embeddings.columns
        if self.embeddings.bias is not None or bool(self.projection) != bool(vector_width):
            return False
        shapes = [(self.embeddings, features, inputs)]
        if self.projection:
            shapes += [(self.projection, whole_vectors(vector_width) + 1, inputs)]
        for layer in self.layers:
            size = whole_vectors(layer.recurrent.columns // 4)
            shapes += [(layer.entering, inputs + 1, 8 * size)]
            shapes += [(layer.recurrent, 2 * size, 4 * size)]
            inputs = 2 * size
        return bool(self.layers) and all(matrix.has_shape(*shape) for matrix, *shape in shapes)


def whole_vectors(size: int) -> int:
    """Round up to a width that a network's matrix may have."""
    return -(-size // 32) * 32
