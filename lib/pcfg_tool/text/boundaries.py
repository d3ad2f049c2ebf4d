"""Where a sentence ends among tokens, and which full stops belong to their words."""

import re
from collections.abc import Callable

from pcfg_tool.text.abbreviations import begins_after_abbreviation, is_abbreviation
from pcfg_tool.text.cutter_kernel import Spans, Tokens
from pcfg_tool.text.footnotes import may_end_note, note_start, opens_note
from pcfg_tool.text.function_words import CONTINUING, SAYING, is_opener
from pcfg_tool.text.pieces import Piece
from pcfg_tool.text.words import EMOTICON

_STOPS = frozenset(".?!。？！")
_ELLIPSES = frozenset(["…", "..", "...", "...."])
_STRESS = ["*", "**", "***", "_", "__", "~~", "`"]
_CLOSERS = frozenset([*"\"'”’»›)]}」』）", "''", "-RRB-", *_STRESS])
_OPENING_MARKS = frozenset([*"\"'“‘„‚«»‹›([{¿¡", "``", "-LRB-", *_STRESS])
_CLOSERS_IF_ATTACHED = frozenset("«‹“‘")  # as German has them
_NEVER_FIRST = frozenset([*",;:”’)]}", "''", "-RRB-"]) | _STOPS
_PAUSES = frozenset([*",;:-–—(/%$&", "--"])
_OTHER, _WORD, _NUMBER, _STOP, _QUOTE, _BRACKET = range(6)  # as in chunks_kernel.pxd
_LONGEST_TAIL = 24
MOST_TOKENS = 10_000  # text with no stops is cut, so that memory stays small
_is_smiley = re.compile(rf"{EMOTICON}|[☀-➿🀀-🫿]\W*").fullmatch
_match_speaker = re.compile(rf"(?:[A-Z][\w.]* ){{1,3}}(?:{'|'.join(sorted(SAYING))})\b").match
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"]
is_section = re.compile(r"\d{1,2}(?:\.\d{1,2})*|[a-z]|[ivx]{2,4}|[IVX]{2,4}").fullmatch


def role(word: str) -> int:
    """What a token can do to a sentence's end, as far as the quick path follows that."""
    if word.isalpha() or word in _PAUSES:
        return _WORD
    if word in (".", "?", "!"):
        return _STOP
    if word in ('"', "'", "”", "’"):
        return _QUOTE
    if word in (")", "“", "‘"):
        return _BRACKET
    if word[-1].isalnum() and not _is_smiley(word):
        return _NUMBER if word[-1].isdigit() else _WORD
    return _OTHER


class OpenSentence(Tokens):
    """The tokens so far. Whether a full stop is an abbreviation's is settled by the next token."""

    def __init__(
        self,
        keeps_stop: Callable[[str, str, str], bool] = is_abbreviation,
        begins_after: Callable[[str, str], bool] = begins_after_abbreviation,
    ) -> None:
        self._keeps_stop = keeps_stop
        self._begins_after = begins_after

    def add(self, piece: Piece, offset: int) -> None:
        """Go on with a piece whose spans count from `offset`."""
        words, spans = piece
        for at, (start, end) in enumerate(spans):
            if self.has_loose_stop:
                self.settle_stop_before(words, at)
            word = words[at]
            self.has_loose_stop = word == "." and at > 0
            if word == '"':
                self.is_in_quotes = not self.is_in_quotes if len(words) == 1 else at == 0
            self.words.append(word)
            self.spans.append((offset + start, offset + end))

    def settle_stop_before(self, words: tuple[str, ...], at: int) -> None:
        """Give the loose stop to its word, or not, now that a piece's token `at` follows it."""
        self._settle_stop(_word_at(words, at))

    def take(self) -> tuple[list[str], Spans]:
        """Hand the words and their spans over, and begin the next sentence."""
        if self.has_loose_stop:
            self._settle_stop("")
        taken = self.words, self.spans
        self.words, self.spans, self.next_items = [], Spans(), ()
        return taken

    def is_surely_over(self) -> bool:
        """Whether nothing on the next line could carry the sentence on."""
        if self.has_loose_stop:
            return not (self._is_abbreviation("1") or self._is_abbreviation("x"))
        if self.words[-1][-1].isdigit():  # a note's number, or one after an unknown abbreviation
            return False
        mark = self._final_mark()
        return mark == "." or (mark in _STOPS and mark == self.words[-1])

    def ends_before(self, words: tuple[str, ...], line: str, at: int) -> bool:
        """Whether a piece's words, which stand at `at` in a line, begin a new sentence."""
        if len(self.words) >= MOST_TOKENS:
            return True
        if not self.words or self.words[-1].isalpha():
            return False
        mark, word = self._final_mark(), _word_at(words, 0)
        if _is_smiley(self.words[-1]) and any(map(str.isalpha, self.words[-_LONGEST_TAIL:])):
            return word[:1].isalnum() if mark else is_opener(word) and word != "I"
        if self.words[-1][-1] == "!" and not mark:  # part of a name
            return is_opener(word)
        if not mark or self._cannot_begin(words):
            return False
        if self.has_loose_stop and self._is_item_number(word):
            return False
        if self.has_loose_stop and self._is_abbreviation(word):
            return self._begins_after(self.words[-2], word)
        if mark in _ELLIPSES or self.words[-3:] == [".", ".", "."]:
            return is_opener(word) and word != "I"
        if mark == self.words[-1]:
            return mark == "." or not self._is_name_with_mark(word)
        if self.words[-1][-1].isdigit():  # a note's number
            return mark not in _ELLIPSES and word[:1].isupper()
        if self.words[-1] == ")" and self._is_aside():
            return is_opener(word)
        # As in: "Why?" she asked.
        return not (word[:1].islower() or (mark in "?!" and _match_speaker(line, at)))

    def _cannot_begin(self, words: tuple[str, ...]) -> bool:
        first = words[0]
        if first in _NEVER_FIRST or _is_smiley(first):
            return True
        if first == "[":
            return opens_note(_word_at(words, 0))
        return words == ("»",) or (words == ('"',) and self.is_in_quotes)

    def _final_mark(self) -> str:
        """The stop, or the abbreviation, that only closing marks and footnotes follow; or ''."""
        words, spans, after = self.words, self.spans, ""
        at = len(words) - 1
        while at >= max(len(words) - _LONGEST_TAIL, 0):
            word = words[at]
            if word in _STOPS or word in _ELLIPSES:
                return word
            if after in ('"', "”", "''") and word[-1] == "." and word[0].isalpha():
                return word
            is_attached = at > 0 and spans[at - 1][1] == spans[at][0]
            is_footnote = word == "[" or (after == "]" and word.isdigit())
            closes = word in _CLOSERS or (is_attached and word in _CLOSERS_IF_ATTACHED)
            if may_end_note(word) and (start := note_start(words, spans, at)):
                at = start
            elif not (closes or is_footnote or _is_smiley(word)):
                break
            after, at = words[at], at - 1
        return ""

    def _is_abbreviation(self, following: str) -> bool:
        before = self.words[-3] if len(self.words) > 2 else ""
        return self._keeps_stop(self.words[-2], following, before)

    def _is_item_number(self, following: str) -> bool:
        """Whether the loose stop is that of a number in a list, as in `these: 1. a pear 2.`"""
        number, before = self.words[-2], self.words[-3] if len(self.words) > 2 else ""
        if not following or not is_section(number):
            return False
        if not before or (before[0] == "#" and len(self.words) == 3):
            return number[0].isdigit() or number in "abcdefghi" or len(number) > 1
        if before == ":":
            return number in ("1", "a", "i")
        if number == "1" and following.islower():
            return not self.words[0].islower()
        return number in self.next_items and (before in ",;" or not is_opener(following))

    def _is_name_with_mark(self, following: str) -> bool:
        """As in: `Oklahoma! opened in 1943`."""
        carries_on = following in CONTINUING or (following.endswith("ed") and following.islower())
        return carries_on and len(self.words) > 1 and self.words[-2][0].isupper()

    def _is_aside(self) -> bool:
        """Whether the bracket that has just closed opened within the sentence."""
        if note_start(self.words, self.spans, len(self.words) - 1):
            return False
        return "(" in self.words[1:][-100:] and self.words[0] != "("

    def _settle_stop(self, following: str) -> None:
        self.has_loose_stop = False
        word = self.words[-2]
        if self._is_item_number(following):
            self.next_items = _successors(word)
        elif not self._is_abbreviation(following):
            return
        self.words[-2:] = [word + "."]
        end = self.spans.pop()[1]
        self.spans.append((self.spans.pop()[0], end))


def _successors(number: str) -> tuple[str, ...]:
    if number.isdecimal():
        return (str(int(number) + 1),)
    roman = _ROMAN[_ROMAN.index(number) + 1 :][:1] if number in _ROMAN else []
    return (chr(ord(number[-1]) + 1), *roman)


def _word_at(words: tuple[str, ...], at: int) -> str:
    """The next word past any opening marks. An initial keeps its stop, to tell `A.` from `A`."""
    ahead = words[at : at + _LONGEST_TAIL]
    word, after, *_ = [*(word for word in ahead if word not in _OPENING_MARKS), "", ""]
    return word + after if after == "." and (word.isupper() or len(word) == 1) else word
