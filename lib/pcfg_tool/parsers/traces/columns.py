"""Text in the columns of a terminal."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from unicodedata import bidirectional

_LEFT_TO_RIGHT_MARK = "\u200e"


def width(text: str) -> int:
    """The columns that some text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    return len(text) if (columns := int(wcswidth(text))) < 0 else columns


def in_place(text: str) -> str:
    """Arabic or Hebrew between left-to-right marks, so that it swaps places with no neighbour."""
    if text.isascii() or not any(bidirectional(c) in ("R", "AL", "AN") for c in text):
        return text
    return f"{_LEFT_TO_RIGHT_MARK}{text}{_LEFT_TO_RIGHT_MARK}"


def padded(text: str, columns: int) -> str:
    """Some text, filled out with spaces on the right."""
    return text + " " * (columns - width(text))


def wrapped(text: str, columns: int) -> list[str]:
    """Some text in lines of at most `columns`, broken at spaces if it can be. Later ones indent."""
    if width(text) <= columns:
        return [text]
    margin = " " * min(len(text) - len(text.lstrip(" ")), columns // 4)
    indent, lines = margin + "  " * (columns > 8), [margin]
    for word in filter(None, text.split(" ")):
        if lines[-1].strip():
            if width(f"{lines[-1]} {word}") <= columns:
                lines[-1] += f" {word}"
                continue
            lines.append(indent)
        if width(lines[-1] + word) <= columns:
            lines[-1] += word
            continue
        for character in word:
            if lines[-1].strip() and width(lines[-1] + character) > columns:
                lines.append(indent)
            lines[-1] += character
    return lines


def row(cells: Sequence[str], widths: Sequence[int], gaps: Sequence[str]) -> Iterator[str]:
    """Cells side by side, each after its gap and wrapped within its width."""
    for texts in zip_longest(*map(wrapped, cells, widths), fillvalue=""):
        yield "".join(map(str.__add__, gaps, map(padded, map(in_place, texts), widths))).rstrip()
