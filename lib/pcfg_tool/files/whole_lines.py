"""Output that ends each write at the end of a line, so that processes can share a pipe."""

import io
import os
import stat
from typing import Any

_BUFFER = 1 << 16
_LEAST_PIPE_BUF = 512  # what POSIX promises


class WholeLines(io.BufferedIOBase):
    """A buffered writer. A pipe gets at most PIPE_BUF bytes at once, which arrive in one piece.

    A longer line is written alone, and can still be torn. `flush` also writes an unfinished line.
    """

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        self._waiting = bytearray()
        self._most = 0
        if stat.S_ISFIFO(mode := os.fstat(descriptor).st_mode):
            self._most = max(os.fpathconf(descriptor, "PC_PIPE_BUF"), _LEAST_PIPE_BUF)
        elif stat.S_ISSOCK(mode):  # some shells make their pipes so
            self._most = 4 * _LEAST_PIPE_BUF

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def isatty(self) -> bool:
        return os.isatty(self._descriptor)

    def write(self, data: Any) -> int:
        start = len(self._waiting)
        self._waiting += data
        size = len(self._waiting) - start
        if start + size >= _BUFFER and (end := self._waiting.rfind(b"\n", start) + 1):
            self._send(end)
        return size

    def flush(self) -> None:
        if self._waiting:
            self._send(len(self._waiting))

    def _send(self, end: int) -> None:
        # Taken out first, so that nothing is written twice after an error or Ctrl-C.
        data, self._waiting = self._waiting, self._waiting[end:]
        view, start, most = memoryview(data), 0, self._most or end
        while start < end:
            stop = end
            if stop - start > most:
                last = data.rfind(b"\n", start, start + most)
                stop = last + 1 or data.find(b"\n", start, end) + 1 or end
            start += os.write(self._descriptor, view[start:stop])
