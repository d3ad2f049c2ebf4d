"""Blocks of lines that wait for a second pass."""

from collections.abc import Iterator
from typing import IO

_IN_MEMORY = 1 << 18  # bytes; a small input is spared the import of tempfile
_BLOCK = 1 << 16


class Spool:
    """Takes whole lines, and then gives them once more, from a temporary file if they are many."""

    def __init__(self) -> None:
        self._first = bytearray()
        self._file: IO[bytes] | None = None

    def write(self, lines: bytes) -> None:
        """Add lines, each with its end."""
        if self._file:
            self._file.write(lines)
            return
        self._first += lines
        if len(self._first) > _IN_MEMORY:
            import tempfile

            self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def blocks(self) -> Iterator[bytes]:
        """All the lines, some at a time."""
        if self._first:
            yield bytes(self._first)
        if self._file:
            with self._file as file:
                file.seek(0)
                while block := file.read(_BLOCK):
                    yield block + file.readline()
