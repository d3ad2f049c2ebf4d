"""Add up trees' figures by the file that they came from."""

from collections.abc import Callable, Sequence
from operator import add

_MOST_OPEN = 10_000


class FileTotals:
    """Sums for each file, which go to `report` in the order in which the files first came.

    The lines of files that were parsed at once may be mixed, so a file stays open until 10,000
    others have come.
    """

    def __init__(self, report: Callable[[str, Sequence[float]], None]) -> None:
        self._report = report
        self._sums: dict[str, Sequence[float]] = {}

    def add(self, file: str, figures: Sequence[float]) -> Sequence[float]:
        """Count one tree's figures, and give its file's sums so far."""
        sums = self._sums.get(file)
        self._sums[file] = sums = tuple(map(add, sums, figures)) if sums else figures
        if len(self._sums) > _MOST_OPEN:
            oldest = next(iter(self._sums))
            self._report(oldest, self._sums.pop(oldest))
        return sums

    def finish(self) -> None:
        """Report the files that are still open."""
        for file, sums in self._sums.items():
            self._report(file, sums)
        self._sums.clear()
