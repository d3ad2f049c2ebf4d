"""From lines to the sentences that a parser gets: running text, lines of tokens, or characters."""

from collections.abc import Container, Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.grammar.conventions import characters_of
from pcfg_tool.text.long_lines import LONG, LongLine
from pcfg_tool.text.passages import Passage, tokenised
from pcfg_tool.trees.sentences import escape


class Cutting(NamedTuple):
    """How to cut. The first five are the options of the same names."""

    raw: bool = False
    lines: bool = False
    penn: bool = False
    characters: bool = False
    bracketed: bool = False
    vocabulary: Container[str] | None = None  # whose words with full stops stay whole
    longest: int = 1 << 62  # a huge line of more tokens than this is not cut up
    has_places: bool = True  # offsets are wanted

    @property
    def needs_ends(self) -> bool:
        """Whether the lines must come as they were typed, with their ends."""
        return self.raw or self.has_places

    def sentences(self, lines: Iterable[str]) -> Iterator[Passage]:
        """The sentences of one text. Unless it is raw, a blank line gives one with no words."""
        if self.raw:
            from pcfg_tool.text.tokenise import tokenise

            return tokenise(lines, self.lines, self.penn, self.vocabulary)
        if self.characters:
            return _by_characters(lines, self.longest)
        sentences = tokenised(lines, self.longest, self.has_places)
        if not self.bracketed:
            return sentences
        from pcfg_tool.parsers.bracketed import without_brackets

        return map(without_brackets, sentences)


def _by_characters(lines: Iterable[str], longest: int) -> Iterator[Passage]:
    offset = 0
    for number, line in enumerate(lines, 1):
        if len(line) >= LONG and len(many := LongLine(escape(" ".join(line)))) > longest:
            yield Passage(many, [], line.rstrip(), offset, number)
        else:
            symbols, spans, end = characters_of(line.removeprefix("\ufeff")), [], 0
            for symbol in symbols:
                start = line.index(symbol[0], end)
                end = line.index(symbol[-1], start + len(symbol) - 1) + 1
                spans.append((offset + start, offset + end))
            first = spans[0][0] if spans else offset
            yield Passage(
                list(map(escape, symbols)), spans, line[first - offset : end], first, number
            )
        offset += len(line)
