"""From chunks of bytes to chunks of clean text: gzip, encodings and line ends."""

import codecs
import re
from collections.abc import Callable, Iterator
from itertools import chain

from pcfg_tool.errors import InputError, option
from pcfg_tool.files.decoding_kernel import clean_extent

CHUNK = 1 << 16
GZIP_MAGIC = b"\x1f\x8b"
STORED_MAGIC = b"\x95\xa9pcfg_tool"
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"): "a picture",
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a workbook, a document or a zip archive",
    (b"%PDF-", b"{\\rtf"): "a formatted document",
    (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed, and not with gzip",
    (STORED_MAGIC,): "a compiled grammar or a model",
}
# Prose may open with a signature that is all letters and marks: `GIF89a is a format`.
_MENTION = rb"GIF8.a[\t-\r -~\x80-\xff]{0,5}\Z|(?:%PDF-[\d.]*|\{\\rtf1?|BZh91AY)[,:]? [A-Za-z(]"


def peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the start to tell a file's kind, never waiting past a line; and all the chunks."""
    head = b""
    for chunk in chunks:
        head += chunk
        if len(head) >= len(STORED_MAGIC) or b"\n" in head:
            break
    return head, chain([head], chunks)


def gunzip(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Unpack one gzip member after another, in bounded pieces."""
    import zlib

    member = zlib.decompressobj(wbits=31)
    try:
        for packed in chunks:
            while packed or not member.eof:
                if member.eof:
                    member = zlib.decompressobj(wbits=31)
                unpacked = member.decompress(packed, CHUNK)
                packed = member.unused_data.lstrip(b"\0") if member.eof else member.unconsumed_tail
                if not unpacked and not packed:
                    break
                yield unpacked
    except zlib.error as error:
        raise InputError("the gzip data is damaged; fetch or pack it again", name) from error
    if not member.eof:
        raise InputError("the gzip data is cut short; fetch or pack it again", name)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("windows-1252", _as_windows_1252)


def decode(
    chunks: Iterator[bytes],
    name: str,
    encoding: str | None,
    warn: Callable[[str], None],
    verbatim: bool = False,
) -> Iterator[str]:
    """Text with `\\n` for every line end and with no byte-order marks, unless it is `verbatim`."""
    for text in _decoded(chunks, name, encoding, warn, verbatim):
        yield text if isinstance(text, str) else text.decode()


def recode(
    chunks: Iterator[bytes], name: str, encoding: str | None, warn: Callable[[str], None]
) -> Iterator[bytes]:
    """What `decode` gives, in UTF-8."""
    for text in _decoded(chunks, name, encoding, warn, False):
        yield text.encode("utf-8", "replace") if isinstance(text, str) else text


def _declared(head: bytes) -> str | None:
    """The encoding that an XML file names, if Python knows it and it is not one of Unicode's."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", head)
    try:
        name = codecs.lookup(found[1].decode()).name if found else "utf"
        return name if not name.startswith("utf") and b"<".decode(name) == "<" else None
    except (LookupError, UnicodeError):
        return None


def _decoded(
    chunks: Iterator[bytes],
    name: str,
    encoding: str | None,
    warn: Callable[[str], None],
    verbatim: bool,
) -> Iterator[str | bytes]:
    """Each chunk's text, which stays in bytes if those are clean UTF-8."""
    head, chunks = peek(chunks)
    for magics, kind in _NOT_TEXT.items():
        if head.startswith(magics) and not re.match(_MENTION, head[: len(STORED_MAGIC)]):
            raise InputError(f"expected plain text, but this is {kind}", name)
    marked = next((known for mark, known in _MARKED_ENCODINGS.items() if head.startswith(mark)), "")
    codec = marked or encoding or "utf-8"
    decoder = codecs.getincrementaldecoder(codec)()
    line, after_return = 1, False
    for chunk in chain(filter(None, chunks), [b""]):
        held = decoder.getstate()[0]
        if codec == "utf-8" and chunk and not after_return:
            data = held + chunk
            data = data.replace(b"\r\n", b"\n") if 13 in data and not verbatim else data
            if clean := clean_extent(data):
                size, breaks = clean
                decoder.setstate((data[size:], 0))
                line += breaks
                yield data[:size]
                continue
        try:
            text = decoder.decode(chunk, not chunk)
        except UnicodeError as error:
            before = chunk[: getattr(error, "start", 0)]
            place = f"{name}:{line + before.count(10)}"
            if codec != "utf-8" or encoding:
                cause = f"this is not {codec} text; try {option('encoding')}"
                raise InputError(cause, place) from error
            if declared := _declared(head):
                codec, chunk = declared, held + chunk
                decoder = codecs.getincrementaldecoder(codec)()
            elif 0 not in chunk:
                advice = f"{option('encoding')} names another"
                warn(f"{place}: not UTF-8, so read as Windows-1252; {advice}")
            decoder.errors = "windows-1252"
            text = decoder.decode(chunk, not chunk)
        typed = text
        if text:
            text, after_return = text.removeprefix("\n" * after_return), text.endswith("\r")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        if 0 in chunk and "\0" in text:
            line += text.count("\n", 0, text.index("\0"))
            cause = (
                "expected plain text, but found a zero byte; "
                f"for UTF-16, try {option('encoding', 'utf-16le')}"
            )
            raise InputError(cause, f"{name}:{line}")
        line += text.count("\n")
        for mark in "\ufeff\x1a":  # old DOS editors end a file with Ctrl-Z
            text = text.replace(mark, "") if mark in text else text
        yield typed if verbatim else text
