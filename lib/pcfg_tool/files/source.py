"""The one way in: a file or standard input, as lines of text."""

import os
import re
import stat
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from pcfg_tool.errors import InputError
from pcfg_tool.files.decoding import CHUNK, GZIP_MAGIC, STORED_MAGIC, decode, gunzip, peek, recode

LONGEST_LINE = 16 << 20
SPACES = " \t\n\v\f\r\x1c\x1d\x1e\x1f"
_TOKEN = f"[^{SPACES}]+"
_TOO_LONG = "a line may hold at most 16 MB"


def tokens(line: str) -> list[str]:
    """Split at ASCII white space alone: a no-break space stays inside its token."""
    if line.isascii() or line.isprintable():
        return line.split()
    return [token for token in re.findall(_TOKEN, line) if not token.isspace()]


def lines_with_ends(text: str) -> list[str]:
    """Cut after each LF, CRLF or CR, and nowhere else."""
    return re.findall(r"[^\r\n]+(?:\r\n?|\n)?|\r\n?|\n", text)


class Source:
    """A file, or standard input for `-`, that is read once and never waits past a line.

    `before_read` runs whenever reading might block, which is when a filter should flush.
    `format` names the format of its trees, where the user has settled that.
    """

    def __init__(
        self,
        path: str | os.PathLike[str] = "-",
        encoding: str | None = None,
        warn: Callable[[str], None] = warnings.warn,
        before_read: Callable[[], None] = lambda: None,
        format: str | None = None,
    ) -> None:
        self.format = format
        self.path = os.fspath(path)
        self.name = "stdin" if self.path == "-" else self.path
        self._encoding = encoding
        self.warn = warn
        self._before_read = before_read
        self._chunks = self._unpacked()
        self._text: str | None = None

    @classmethod
    def of_text(cls, text: str, name: str = "text") -> "Source":
        """A source that reads a string."""
        return cls.of_bytes(text.encode(), name)

    @classmethod
    def of_bytes(cls, content: bytes, name: str) -> "Source":
        """A source that reads from memory, even if a file has its name."""
        source = cls("")
        source.name, source._chunks = name, iter([content])
        return source

    def place(self, line: int) -> str:
        """`file:line`, for a message."""
        return f"{self.name}:{line}"

    def size(self) -> int | None:
        """The size in bytes, if this is a regular file."""
        try:
            status = os.stat(0 if self.path == "-" else self.path)
        except OSError:
            return None
        return status.st_size if stat.S_ISREG(status.st_mode) else None

    def is_stored(self) -> bool:
        """Whether this is a compiled grammar or a model. Nothing is used up."""
        head, self._chunks = peek(self._chunks)
        return head.startswith(STORED_MAGIC) or (bool(head) and STORED_MAGIC.startswith(head))

    def first_line(self, comments: tuple[str, ...] = ("#",)) -> str:
        """The start of the first line that is neither blank nor a comment. Nothing is used up."""
        lines = map(str.strip, self.ahead())
        return next((line for line in lines if line and not line.startswith(comments)), "")

    def ahead(self) -> Iterator[str]:
        """A look at the first lines, which uses nothing up. It must end before reading starts."""
        seen: list[bytes] = []
        rest, self._chunks = self._chunks, chain(seen, self._chunks)

        def noted() -> Iterator[bytes]:
            for chunk in rest:
                seen.append(chunk)
                yield chunk

        twin = Source(self.path, self._encoding, lambda _: None)
        twin.name, twin._chunks = self.name, noted()
        return (line for batch, _ in twin.pieces(CHUNK) for line in batch)

    def content(self) -> bytes:
        """All the bytes, unpacked but not decoded."""
        return b"".join(self._chunks)

    def text(self) -> str:
        """All the text, as often as it is asked for."""
        if self._text is None:
            self._text = "".join(self._decoded())
        return self._text

    def batches(self) -> Iterator[list[str]]:
        """Lines without their ends, as many at a time as have arrived."""
        number = 1
        for lines, is_cut in self.pieces(LONGEST_LINE):
            if is_cut:
                raise InputError(_TOO_LONG, self.place(number))
            number += len(lines)
            yield lines

    def lines(self) -> Iterator[str]:
        """Each line without its end."""
        for batch in self.batches():
            yield from batch

    def verbatim_lines(self) -> Iterator[str]:
        """Each line with its end and any byte-order mark, for those who count characters."""
        begun: list[str] = []
        number, size = 1, 0
        for text in decode(self._chunks, self.name, self._encoding, self.warn, verbatim=True):
            for part in lines_with_ends(text):
                if begun and begun[-1].endswith("\r") and part != "\n":
                    yield "".join(begun)
                    begun, number, size = [], number + 1, 0
                begun.append(part)
                if (size := size + len(part)) > LONGEST_LINE:
                    raise InputError(_TOO_LONG, self.place(number))
                if part.endswith("\n"):
                    yield "".join(begun)
                    begun, number, size = [], number + 1, 0
        if begun:
            yield "".join(begun)

    def pieces(self, longest: int) -> Iterator[tuple[list[str], bool]]:
        """Batches of lines. A line past `longest` comes in parts, flagged but for the last."""
        for block, is_cut in self.blocks(longest):
            yield block.decode().removesuffix("\n").split("\n"), is_cut

    def blocks(self, longest: int) -> Iterator[tuple[bytes, bool]]:
        """Whole lines in UTF-8, as they arrive. A line past `longest` comes in flagged parts."""
        begun: list[bytes | memoryview] = []
        size = 0
        for chunk in recode(self._chunks, self.name, self._encoding, self.warn):
            if end := chunk.rfind(b"\n") + 1:
                yield b"".join([*begun, memoryview(chunk)[:end]]), False
                begun, size = [], 0
            begun.append(chunk[end:])
            size += len(chunk) - end
            if size > longest:
                yield b"".join(begun), True
                begun, size = [], 0
        if size:
            yield b"".join(begun), False

    def _decoded(self) -> Iterable[str]:
        return decode(self._chunks, self.name, self._encoding, self.warn)

    def _unpacked(self) -> Iterator[bytes]:
        head, chunks = peek(self._raw())
        yield from gunzip(chunks, self.name) if head.startswith(GZIP_MAGIC) else chunks

    def _raw(self) -> Iterator[bytes]:
        try:
            descriptor = os.dup(0) if self.path == "-" else os.open(self.path, os.O_RDONLY)
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}", self.name) from error
        try:
            if stat.S_ISDIR(os.fstat(descriptor).st_mode):
                raise InputError("this is a folder; name the files in it", self.name)
            while True:
                self._before_read()
                chunk = os.read(descriptor, CHUNK)
                if not chunk:
                    return
                yield chunk
        finally:
            os.close(descriptor)
