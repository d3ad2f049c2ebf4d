"""Cut running text into sentences of tokens. A sentence comes out as soon as its end is certain.

`layout` reads the lines, `pieces` cuts what lies between spaces, and `boundaries` ends sentences.

>>> [sentence.words for sentence in tokenise(["Dr. Lee isn't in. Call her."])]
[['Dr.', 'Lee', 'is', "n't", 'in', '.'], ['Call', 'her', '.']]
"""

import re
from collections import deque
from collections.abc import Container, Iterable, Iterator

from pcfg_tool.text import penn as treebank
from pcfg_tool.text.abbreviations import is_abbreviation
from pcfg_tool.text.boundaries import OpenSentence
from pcfg_tool.text.known_tokens import KnownTokens
from pcfg_tool.text.layout import Line, unwrapped
from pcfg_tool.text.passages import Passage
from pcfg_tool.text.pieces import pieces
from pcfg_tool.text.words import Span, is_plain
from pcfg_tool.trees.sentences import escape

# A space that does not break holds the groups of a number's digits together.
_find_chunks = re.compile(r"\S+(?:(?<=\d)[\xa0\u2007\u2009\u202f](?=\d{3}(?!\d))\S+)*").finditer


def tokenise(
    lines: Iterable[str],
    one_per_line: bool = False,
    penn: bool = False,
    vocabulary: Container[str] | None = None,
) -> Iterator[Passage]:
    """The sentences of some lines, which come with their ends. Brackets become -LRB- and -RRB-.

    With `one_per_line`, each line is one sentence, and a blank line an empty one. With `penn`,
    tokens are those of the Penn Treebank. A `vocabulary`'s words with full stops stay whole.
    """
    typed = _Typed()
    keeps_stop = treebank.keeps_stop if penn else is_abbreviation
    known = None if vocabulary is None else KnownTokens(vocabulary, keeps_stop)
    sentence = (
        OpenSentence(known.keeps_stop, known.begins_after) if known else OpenSentence(keeps_stop)
    )

    def take() -> Passage:
        words, spans = treebank.respelled(*sentence.take()) if penn else sentence.take()
        return typed.passage(escape("\n".join(words)).split("\n") if words else [], spans)

    for text, start, begins, ends in (_apart if one_per_line else unwrapped)(typed.kept(lines)):
        if begins and sentence.words:
            yield take()
        for chunk in _find_chunks(text):
            at, typed_word = chunk.start(), chunk[0]
            if is_plain(typed_word) and sentence.add_plain(typed_word, start + at):
                continue
            for piece in pieces(typed_word, penn, known if "." in typed_word else None):
                if not one_per_line and sentence.ends_before(piece.words, text, at):
                    yield take()
                sentence.add(piece, start + at)
        if one_per_line or (sentence.words and (ends or sentence.is_surely_over())):
            yield take()
        elif ends:
            typed.forget_before(start)
    if sentence.words:
        yield take()


def _apart(lines: Iterable[str]) -> Iterator[Line]:
    offset = 0
    for line in lines:
        yield Line(line, offset)
        offset += len(line)


class _Typed:
    """The lines that a sentence may still reach back to."""

    def __init__(self) -> None:
        self._lines: deque[tuple[int, int, str]] = deque()  # offset, number and text

    def kept(self, lines: Iterable[str]) -> Iterator[str]:
        offset = 0
        for number, line in enumerate(lines, 1):
            self._lines.append((offset, number, line))
            offset += len(line)
            yield line

    def forget_before(self, offset: int) -> None:
        while len(self._lines) > 1 and self._lines[1][0] <= offset:
            self._lines.popleft()

    def passage(self, words: list[str], spans: list[Span]) -> Passage:
        start, end = (spans[0][0], spans[-1][1]) if spans else (self._lines[-1][0],) * 2
        self.forget_before(start)
        parts = (line[max(start - at, 0) : max(end - at, 0)] for at, _, line in self._lines)
        return Passage(words, spans, "".join(parts), start, self._lines[0][1])
