"""numpy's arrays as the kernels and the stored files take them."""

from ctypes import addressof, c_char
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
LANES = 16


def zeros(*shape: int) -> Array:
    """Floats whose vectors do not straddle cache lines."""
    floats = np.zeros(prod(shape) + LANES, np.float32)
    return np.ndarray(shape, np.float32, floats, -addressof(c_char.from_buffer(floats.data)) % 64)


def raw(array: Array, kind: type) -> memoryview:
    """An array's bytes, as numbers of one kind."""
    return memoryview(array.astype(kind).tobytes())


def halves(weights: Array) -> memoryview:
    """Weights rounded to bfloat16."""
    return raw((weights.astype(np.float32).view(np.uint32) + 0x8000) >> 16, np.uint16)


def from_halves(stored: memoryview) -> Array:
    """Floats from bfloat16."""
    return (np.frombuffer(stored, np.uint16).astype(np.uint32) << 16).view(np.float32)
