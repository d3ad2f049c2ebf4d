"""Sentences with some of their phrases marked: `She ate [NP the soup with a spoon ] .`"""

from collections.abc import Iterable, Sequence

from pcfg_tool.errors import quoted
from pcfg_tool.parsers.forest.brackets import Bracket
from pcfg_tool.text.passages import Passage

_LITERAL = "a square bracket that is a word is typed -LSB- or -RSB-"


class BracketedWords(list[str]):
    """A sentence's words alone, with the brackets that stood among them.

    `[NP` opens a phrase, `[` one of any label, and `]` closes one, also at a word's end.
    """

    def __init__(self, tokens: Iterable[str] = ()) -> None:
        self.brackets: list[Bracket] = []
        self.places: list[int] = []  # of each word among the tokens
        self.fault = ""  # the first thing that is wrong with the brackets
        unclosed: list[int] = []
        for place, token in enumerate(tokens):
            core = token.rstrip("]")
            if core.startswith("["):
                for label in core.split("[")[1:]:
                    unclosed.append(len(self.brackets))
                    self.brackets.append(Bracket(label, len(self), len(self)))
            elif core:
                self.append(core)
                self.places.append(place)
            for _ in range(len(token) - len(core)):
                self._close(unclosed)
        if unclosed:
            self._blame(self.brackets[unclosed[-1]], "is never closed")

    def _close(self, unclosed: list[int]) -> None:
        if not unclosed:
            where = f"after word {len(self)}" if self else "at the start"
            self.fault = self.fault or f"the ']' {where} closes nothing; {_LITERAL}"
            return
        at = unclosed.pop()
        self.brackets[at] = bracket = self.brackets[at]._replace(end=len(self))
        if bracket.start == bracket.end:
            self._blame(bracket, "holds no word")

    def _blame(self, bracket: Bracket, cause: str) -> None:
        where = f"after word {bracket.start}" if bracket.start else "at the start"
        self.fault = self.fault or f"the {quoted('[' + bracket.label)} {where} {cause}; {_LITERAL}"


def without_brackets(sentence: Passage) -> Passage:
    """A line of tokens, with BracketedWords for its words and with their offsets alone."""
    if not isinstance(sentence.words, list):  # a huge line, which is refused as it is
        return sentence
    tokens: Sequence[str] = sentence.words
    words, spans = BracketedWords(tokens), []
    for word, place in zip(words, words.places if sentence.spans else ()):
        start, end = sentence.spans[place]
        spans.append((start, end - len(tokens[place]) + len(word)))
    return sentence._replace(words=words, spans=spans)
