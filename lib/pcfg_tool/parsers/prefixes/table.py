"""Surprisal as the rows of a table, with each word's place in its text."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from pcfg_tool.files.tables import Cell
from pcfg_tool.parsers.prefixes.spelling import Speller
from pcfg_tool.parsers.prefixes.surprisal import Predictor, Surprisal
from pcfg_tool.text.passages import Passage
from pcfg_tool.trees.sentences import unescape

_PLACE = ("line", "sentence", "position", "start", "end", "word", "text")


class SurprisalTable:
    """With `parts`, it also has the syntactic and the lexical bits."""

    def __init__(self, predictor: Predictor, parts: bool) -> None:
        self._lookup = predictor.workspace.lookup
        self._bits = Surprisal._fields[1 : 4 if parts else 2]
        self.columns = (*_PLACE, *self._bits, "unknown", "spelling", "total")

    def rows(
        self, number: int, sentence: Passage, surprisals: Sequence[Surprisal]
    ) -> Iterator[list[Cell]]:
        """A row for each word of a text's sentence, and one for its end, which has no width."""
        last = sentence.start + len(sentence.text)
        for position, (row, span) in enumerate(zip(surprisals, [*sentence.spans, (last, last)]), 1):
            is_unknown = position <= len(sentence.words) and row.word not in self._lookup
            word = unescape(row.word)
            spelling = self._speller.bits(word) if is_unknown else 0.0
            place: list[Cell] = [
                sentence.line,
                number,
                position,
                *span,
                word,
                sentence.between(*span),
            ]
            yield [
                *place,
                *row[1 : 1 + len(self._bits)],
                int(is_unknown),
                spelling,
                row.bits + spelling,
            ]

    @cached_property
    def _speller(self) -> Speller:
        return Speller(map(unescape, self._lookup.words()))
