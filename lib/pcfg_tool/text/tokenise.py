"""Cut running text into sentences of tokens. A sentence comes out as soon as its end is certain."""

import re
from collections.abc import Iterable, Iterator

from pcfg_tool.text.abbreviations import OPENERS, is_abbreviation, leads_on
from pcfg_tool.text.words import split_words
from pcfg_tool.trees.sentences import escape

_STOPS = frozenset(".?!。？！")
_ELLIPSES = frozenset(["…", "..", "...", "...."])
_CLOSERS = frozenset([*"\"'”’»)]}", "''", "-RRB-"])
_OPENING_MARKS = frozenset([*"\"'“‘«([{", "``", "-LRB-"])
_NEVER_FIRST = frozenset([*",;:”’»)]}", "''", "-RRB-"]) | _STOPS
# A no-break space holds a token together only between letters or digits.
_PIECE = r"\S+(?:(?<=\w)[\xa0\u2007\u202f](?=\w)\S+)*"
_LONGEST_TAIL = 24


def tokenise(lines: Iterable[str], one_per_line: bool = False) -> Iterator[list[str]]:
    """Each sentence's tokens, with brackets as -LRB- and -RRB-.

    A sentence may run over lines, but not over a blank one. With `one_per_line`, each line is
    one sentence, and a blank line an empty one.
    """
    sentence = _Sentence()
    for line in lines:
        pieces = line.split() if line.isascii() else re.findall(_PIECE, line)
        for piece in pieces:
            tokens = split_words(piece)
            if not one_per_line and sentence.ends_before(tokens):
                yield sentence.take()
            sentence.add(tokens)
        if one_per_line or (sentence.tokens and (not pieces or sentence.is_surely_over())):
            yield sentence.take()
    if sentence.tokens:
        yield sentence.take()


class _Sentence:
    """The tokens so far. Whether a full stop is an abbreviation's is settled by the next token."""

    def __init__(self) -> None:
        self.tokens: list[str] = []
        self._has_loose_stop = False
        self._is_in_quotes = False

    def add(self, tokens: tuple[str, ...]) -> None:
        """Go on with the tokens of one piece of text."""
        for position, token in enumerate(tokens):
            if self._has_loose_stop:
                self._settle_stop(_word_at(tokens, position))
            self._has_loose_stop = token == "." and position > 0
            if token == '"':
                is_alone = len(tokens) == 1
                self._is_in_quotes = not self._is_in_quotes if is_alone else position == 0
            self.tokens.append(token)

    def take(self) -> list[str]:
        """Hand the sentence over, and begin the next."""
        if self._has_loose_stop:
            self._settle_stop("")
        tokens, self.tokens = self.tokens, []
        return [escape(token) for token in tokens]

    def is_surely_over(self) -> bool:
        """Whether nothing on the next line could carry the sentence on."""
        mark = self._final_mark()
        if self._has_loose_stop:
            return not is_abbreviation(self.tokens[-2], "1")
        return mark == "." or (mark in _STOPS and mark == self.tokens[-1])

    def ends_before(self, tokens: tuple[str, ...]) -> bool:
        """Whether the piece of text with these tokens begins a new sentence."""
        mark = self._final_mark()
        if not mark or tokens[0] in _NEVER_FIRST or (tokens == ('"',) and self._is_in_quotes):
            return False
        word = _word_at(tokens, 0)
        if tokens[0] == "[" and word.isdigit():
            return False
        if self._has_loose_stop and self._is_list_number():
            return False
        if self._has_loose_stop and is_abbreviation(self.tokens[-2], word):
            return word in OPENERS and not leads_on(self.tokens[-2])
        if mark in _ELLIPSES:
            return word in OPENERS and word != "I"
        # As in: "Why?" she asked.
        return mark == self.tokens[-1] or not word[:1].islower()

    def _final_mark(self) -> str:
        """The stop that only closing marks and footnote numbers follow, or ''."""
        if not self.tokens or self.tokens[-1].isalpha():
            return ""
        after = ""
        for token in reversed(self.tokens[-_LONGEST_TAIL:]):
            if token in _STOPS or token in _ELLIPSES:
                return token
            if not (token in _CLOSERS or token == "[" or (after == "]" and token.isdigit())):
                break
            after = token
        return ""

    def _is_list_number(self) -> bool:
        return len(self.tokens) == 2 and self.tokens[0].isdigit() and len(self.tokens[0]) < 3

    def _settle_stop(self, following: str) -> None:
        self._has_loose_stop = False
        if is_abbreviation(self.tokens[-2], following) or (following and self._is_list_number()):
            self.tokens[-2:] = [self.tokens[-2] + "."]


def _word_at(tokens: tuple[str, ...], position: int) -> str:
    """The next word past any opening marks. An initial keeps its stop, to tell `A.` from `A`."""
    ahead = tokens[position : position + _LONGEST_TAIL]
    word, after, *_ = [*(token for token in ahead if token not in _OPENING_MARKS), "", ""]
    return word + after if after == "." and word.isupper() else word
