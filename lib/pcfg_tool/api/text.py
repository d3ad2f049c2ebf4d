"""Running text."""

from collections.abc import Iterable

from pcfg_tool.files.source import Source
from pcfg_tool.text import tokenise as tokenising


def tokenise(text: str | Iterable[str], *, lines: bool = False) -> list[list[str]]:
    """Each sentence's tokens, from a string or from lines. With `lines`, a line is a sentence."""
    if not isinstance(text, str):
        text = "".join(line if line.endswith("\n") else f"{line}\n" for line in text)
    return list(tokenising.tokenise(Source.of_text(text).lines(), lines))
