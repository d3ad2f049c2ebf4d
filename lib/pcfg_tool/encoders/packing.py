"""Turn an encoder's weights into the arrays that its graph takes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pcfg_tool.encoders.blueprint import ALIGNMENT, Adapter, Tensor

Array = NDArray[Any]
# Without VNNI, x86 adds two products of bytes in 16 bits, which weights up to 127 would overflow.
LARGEST = 63
_STORED = {"F32": "<f4", "F16": "<f2", "BF16": "<u2"}


def read_tensor(weights: Path, tensor: Tensor) -> Array:
    """A tensor's numbers, mapped from the file unless they need widening."""
    values = np.memmap(weights, _STORED[tensor.stored_as], "r", tensor.offset, tuple(tensor.shape))
    return (values.astype(np.uint32) << 16).view(np.float32) if values.dtype == "<u2" else values


def change(adapter: Adapter, shape: Sequence[int]) -> Array:
    """What an adapter adds to its matrix. Summed in float64, it is the same on every CPU."""
    up = np.frombuffer(adapter.up, "<f2").reshape(shape[0], -1).astype(np.float64)
    down = np.frombuffer(adapter.down, "<f2").reshape(-1, shape[1]).astype(np.float64)
    return (up @ down).astype(np.float32)


def packed(values: Array, tensor: Tensor) -> list[Array]:
    """Its one array; or a matrix's bytes, inputs by outputs, and the scale of each output."""
    if tensor.adapter:
        values = values + change(tensor.adapter, tensor.shape)
    if tensor.packed_as != "int8":
        return [values.astype(tensor.packed_as)]
    matrix = values * np.frombuffer(tensor.factors, np.float32)
    scales = np.maximum(np.abs(matrix).max(axis=1) / np.float32(LARGEST), np.float32(1e-12))
    return [np.rint(matrix / scales[:, None]).astype(np.int8).T.copy(), scales]


def padding(array: Array) -> int:
    """The bytes between an array's end and the next one's start."""
    return -array.nbytes % ALIGNMENT
