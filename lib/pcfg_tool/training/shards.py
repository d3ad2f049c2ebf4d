"""Arrays that wait on disk, so that memory does not grow with a treebank."""

import os
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from itertools import accumulate
from math import prod
from typing import IO, Any

import numpy as np

from pcfg_tool.neural.arrays import Array


class Shards:
    """A list of groups of arrays, all but the last in a temporary file. Threads may read it."""

    def __init__(self) -> None:
        self._file: IO[bytes] | None = None
        self._places = [0]
        self._layouts: list[list[tuple[Any, tuple[int, ...]]]] = []
        self._last: list[Array] | None = None

    def __len__(self) -> int:
        return len(self._layouts) + (self._last is not None)

    def __iter__(self) -> Iterator[list[Array]]:
        return map(self.__getitem__, range(len(self)))

    def append(self, arrays: Sequence[Array]) -> None:
        """Add a group, and put the one before it away."""
        if (earlier := self._last) is not None:
            if not self._file:
                self._file = tempfile.TemporaryFile()  # noqa: SIM115
                weakref.finalize(self, self._file.close)
            self._layouts.append([(array.dtype, array.shape) for array in earlier])
            self._places.append(self._places[-1] + sum(array.nbytes for array in earlier))
            self[len(self._layouts) - 1] = earlier
        self._last = list(arrays)

    def __getitem__(self, number: int) -> list[Array]:
        if number == len(self._layouts) or not self._file:
            return self._last or []
        data = np.empty(self._places[number + 1] - self._places[number], np.uint8)
        os.preadv(self._file.fileno(), [data.data], self._places[number])
        layout = self._layouts[number]
        starts = accumulate((kind.itemsize * prod(shape) for kind, shape in layout), initial=0)
        return [np.ndarray(shape, kind, data, at) for (kind, shape), at in zip(layout, starts)]

    def __setitem__(self, number: int, arrays: Sequence[Array]) -> None:
        """Replace a group by one of the same shapes."""
        if number == len(self._layouts) or not self._file:
            self._last = list(arrays)
            return
        self._file.seek(self._places[number])
        self._file.writelines(array.tobytes() for array in arrays)
        self._file.flush()


class Numbers(dict[Any, int]):
    """Gives each name the next number, when it is first asked for."""

    def __missing__(self, name: Any) -> int:
        self[name] = len(self)
        return self[name]


def counted(counts: Array, numbers: Array, size: int) -> Array:
    """Some counts, with the numbers of a further shard added."""
    more: Array = np.bincount(numbers, minlength=size)
    more[: len(counts)] += counts
    return more
