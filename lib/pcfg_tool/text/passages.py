"""A sentence with its place in the text that it came from."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pcfg_tool.files.source import SPACES, tokens
from pcfg_tool.text.long_lines import LONG, LongLine
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import escape, noparse

_TOKEN = f"[^{SPACES}\ufeff\x1a](?:[^{SPACES}]*[^{SPACES}\ufeff\x1a])?"


class Passage(NamedTuple):
    """Offsets count characters from the start of the input."""

    words: Sequence[str]  # as a tree spells them
    spans: list[tuple[int, int]]  # each word's offsets
    text: str  # from the first word to the last, as it was typed
    start: int
    line: int  # where it begins, from 1

    def noparse(self) -> Tree:
        """What stands in for its tree."""
        return noparse(self.words.stretches if isinstance(self.words, LongLine) else self.words)

    def between(self, start: int, end: int) -> str:
        """The text between two offsets."""
        return self.text[start - self.start : end - self.start]


def tokenised(lines: Iterable[str], longest: int, has_places: bool = True) -> Iterator[Passage]:
    """Lines that are sentences of tokens already. For `has_places`, they come with their ends.

    A huge line of more than `longest` words is not cut up: it has no spans.
    """
    offset = 0
    for number, line in enumerate(lines, 1):
        if len(line) >= LONG and len(words := LongLine(escape(line))) > longest:
            yield Passage(words, [], line.rstrip(SPACES), offset, number)
        elif has_places:
            yield _with_places(line, offset, number)
        else:
            yield Passage(tokens(escape(line)), [], "", 0, number)
        offset += len(line)


def _with_places(line: str, offset: int, number: int) -> Passage:
    text = line.rstrip("\r\n")
    if text.isprintable() and all(typed := text.split(" ")):  # single spaces, as a tool puts them
        spans, start = [], offset
        for size in map(len, typed):
            spans.append((start, start + size))
            start += size + 1
        return Passage(escape(text).split(" "), spans, text, offset, number)
    found = [token for token in re.finditer(_TOKEN, line) if not token[0].isspace()]
    words = [escape(token[0]).replace("\ufeff", "") for token in found]
    spans = [(offset + token.start(), offset + token.end()) for token in found]
    start, end = (found[0].start(), found[-1].end()) if found else (0, 0)
    return Passage(words, spans, line[start:end], offset + start, number)
