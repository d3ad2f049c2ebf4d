"""Threads for kernels that release the GIL."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

Result = TypeVar("Result")


class Team:
    """Runs calls side by side. A team of one has no thread but its caller's."""

    def __init__(self, size: int) -> None:
        self.size = max(size, 1)
        self._pool = ThreadPoolExecutor(self.size)

    def each(self, work: Callable[..., Result], calls: Sequence[tuple[Any, ...]]) -> list[Result]:
        """The result for each tuple of arguments, in order."""
        if self.size == 1 or len(calls) == 1:
            return [work(*arguments) for arguments in calls]
        return list(self._pool.map(lambda arguments: work(*arguments), calls))
