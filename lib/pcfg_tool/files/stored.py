"""The envelope of compiled grammars and models: MessagePack around raw, little-endian arrays."""

import mmap
import zlib
from typing import TypeVar

import msgspec

from pcfg_tool.errors import InputError
from pcfg_tool.files.decoding import STORED_MAGIC
from pcfg_tool.files.source import Source

Body = TypeVar("Body", bound=msgspec.Struct)


class _Envelope(msgspec.Struct, array_like=True):
    product: str
    kind: str
    version: int
    checksum: int
    body: msgspec.Raw


def pack(kind: str, version: int, body: msgspec.Struct) -> bytes:
    """A file's bytes."""
    raw = msgspec.msgpack.encode(body)
    envelope = _Envelope("pcfg_tool", kind, version, zlib.crc32(raw), msgspec.Raw(raw))
    return msgspec.msgpack.encode(envelope)


class Stored:
    """An opened file. A body's memoryviews point into its mapped pages, which processes share."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        if not source.is_stored():
            if source.size() == 0:
                raise self.damaged()
            cause = (
                "this is neither a compiled grammar nor a model; `compile` and `train` make them"
            )
            raise InputError(cause, self.name)
        self.content = _content(source)
        try:
            self._envelope = msgspec.msgpack.decode(self.content, type=_Envelope)
        except (msgspec.DecodeError, RecursionError, ValueError) as error:
            raise self.damaged() from error
        self.kind = self._envelope.kind
        self.version = self._envelope.version

    def body(self, kind: str, version: int, layout: type[Body]) -> Body:
        """The content, if it is of this kind and in this version of the format."""
        if self.kind != kind:
            raise InputError(f"expected a {kind}, but this is a {self.kind!r} file", self.name)
        if self.version > version:
            cause = (
                f"its format is version {self.version}, and this pcfg_tool reads up to {version}"
            )
            raise InputError(f"{cause}; upgrade pcfg_tool", self.name)
        if self.version != version or zlib.crc32(self._envelope.body) != self._envelope.checksum:
            raise self.damaged()
        try:
            return msgspec.msgpack.decode(self._envelope.body, type=layout)
        except (msgspec.DecodeError, RecursionError, ValueError) as error:
            raise self.damaged() from error

    def damaged(self) -> InputError:
        """The error for content that makes no sense."""
        return InputError("the file is damaged or cut short; copy or make it again", self.name)


def _content(source: Source) -> bytes | memoryview:
    if source.path != "-" and source.size():
        with open(source.path, "rb") as file:
            pages = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        if pages[: len(STORED_MAGIC)] == STORED_MAGIC:
            return memoryview(pages)
    return source.content()
