"""Running text."""

from collections.abc import Iterable

from pcfg_tool.files.source import lines_with_ends
from pcfg_tool.text import tokenise as tokenising

Text = str | Iterable[str]


def tokenise(text: Text, *, lines: bool = False, penn: bool = False) -> list[list[str]]:
    """Each sentence's tokens, from a string or from lines. With `lines`, a line is a sentence."""
    return [list(sentence.words) for sentence in tokenising.tokenise(lines_of(text), lines, penn)]


def lines_of(text: Text) -> Iterable[str]:
    """Lines with their ends. One that lacks an end gets one, and offsets count it."""
    if isinstance(text, str):
        return lines_with_ends(text)
    ended = (line if line.endswith(("\n", "\r")) else f"{line}\n" for line in text)
    return (line for several in ended for line in lines_with_ends(several))
