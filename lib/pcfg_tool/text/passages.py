"""A sentence with its place in the text that it came from."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.files.source import SPACES
from pcfg_tool.trees.sentences import escape

_find_tokens = re.compile(f"[^{SPACES}\ufeff\x1a](?:[^{SPACES}]*[^{SPACES}\ufeff\x1a])?").finditer


class Passage(NamedTuple):
    """Offsets count characters from the start of the input."""

    words: list[str]  # as a tree spells them
    spans: list[tuple[int, int]]  # each word's offsets
    text: str  # from the first word to the last, as it was typed
    start: int
    line: int  # where it begins, from 1

    def between(self, start: int, end: int) -> str:
        """The text between two offsets."""
        return self.text[start - self.start : end - self.start]


def tokenised(lines: Iterable[str]) -> Iterator[Passage]:
    """Lines that are sentences of tokens already, and come with their ends."""
    offset = 0
    for number, line in enumerate(lines, 1):
        found = [token for token in _find_tokens(line) if not token[0].isspace()]
        words = [escape(token[0]).replace("\ufeff", "") for token in found]
        spans = [(offset + token.start(), offset + token.end()) for token in found]
        start, end = (found[0].start(), found[-1].end()) if found else (0, 0)
        yield Passage(words, spans, line[start:end], offset + start, number)
        offset += len(line)
