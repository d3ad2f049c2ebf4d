"""Feed a line's chunks, the stretches between its spaces, to the open sentence.

`Cutter` is the plain way. `Cutter.quickened` gives the same sentences, and asks the rules less.
"""

import re
from collections.abc import Container, Iterator
from functools import cache, partial

from pcfg_tool.text import penn as treebank
from pcfg_tool.text.abbreviations import is_abbreviation, may_be_abbreviation
from pcfg_tool.text.boundaries import MOST_TOKENS, OpenSentence, is_section, role
from pcfg_tool.text.chunks_kernel import Chunks
from pcfg_tool.text.cutter_kernel import QuickCutter, Spans
from pcfg_tool.text.known_tokens import KnownTokens
from pcfg_tool.text.pieces import pieces
from pcfg_tool.text.words import NAMED_WORDS

# A space that does not break holds the groups of a number's digits together.
_CHUNK = re.compile(r"\S+(?:(?<=\d)[\xa0\u2007\u2009\u202f](?=\d{3}(?!\d))\S+)*")
# Among these, words are all cut alike, but for those that a rule names.
_PROSE_MARKS = "\"'“”‘’.,;:?!()-–—_…"


class Cutter:
    """Cuts the lines of one text. The arguments are those of `tokenise`."""

    def __init__(self, one_per_line: bool, penn: bool, vocabulary: Container[str] | None) -> None:
        self._one_per_line, self._penn = one_per_line, penn
        keeps_stop = treebank.keeps_stop if penn else is_abbreviation
        known = self._known = None if vocabulary is None else KnownTokens(vocabulary, keeps_stop)
        self.sentence = (
            OpenSentence(known.keeps_stop, known.begins_after)
            if known
            else OpenSentence(keeps_stop)
        )

    def cut(self, line: str, offset: int) -> Iterator[tuple[list[str], Spans]]:
        """Go on with a line that begins at `offset`, and give the sentences that end within it."""
        for chunk in _CHUNK.finditer(line):
            for piece in pieces(chunk[0], self._penn, self._known if "." in chunk[0] else None):
                ends = self.sentence.ends_before(piece.words, line, chunk.start())
                if ends and not self._one_per_line:
                    yield self.take()
                self.sentence.add(piece, offset + chunk.start())

    def is_surely_over(self) -> bool:
        """Whether nothing on the next line could carry the sentence on."""
        return self.sentence.is_surely_over()

    def take(self) -> tuple[list[str], Spans]:
        """Hand the words and their spans over, and begin the next sentence."""
        return self.sentence.take()

    def quickened(self) -> QuickCutter:
        """The kernel, to use in this cutter's place."""
        chunks = dotted = _chunks(self._penn)
        if self._known:
            dotted = Chunks(partial(pieces, is_penn=self._penn, known=self._known), role, (), "")
        return QuickCutter(
            self.sentence,
            chunks,
            dotted,
            is_ordinary=self._is_ordinary,
            match_chunk=_CHUNK.match,
            one_per_line=self._one_per_line,
            most_tokens=MOST_TOKENS,
        )

    def _is_ordinary(self, word: str) -> bool:
        if may_be_abbreviation(word) or is_section(word) or (self._penn and word.istitle()):
            return False
        return not (self._known and self._known.has_stop(word))


@cache
def _chunks(penn: bool) -> Chunks:
    return Chunks(partial(pieces, is_penn=penn), role, NAMED_WORDS, _PROSE_MARKS)
