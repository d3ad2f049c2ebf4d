"""Which of a grammar's terminals a token stands for."""

import re
from collections.abc import Iterable
from contextlib import suppress

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.rules import Grammar, Pattern, Word
from pcfg_tool.regexes import Regex
from pcfg_tool.trees.clean import composed
from pcfg_tool.trees.sentences import escape, unescape

Terminal = Word | Pattern
# Tokens of one kind match the same terminals, so a grammar cannot tell them apart.
Kind = frozenset[Terminal]
Span = tuple[int, int]

_WORTH_JOINING = 100  # distinct tokens; fewer are tried sooner than the joined pattern is compiled
_MOST_REMEMBERED = 1 << 18
# References to groups, named groups and global flags change their meaning in a larger expression.
_NEEDS_TO_STAND_ALONE = r"\\[1-9g]|\(\?(?![:=!>]|<[=!]|-?i:)|\(\*"


def terminals(grammar: Grammar) -> list[Terminal]:
    """A grammar's words and patterns, each once."""
    children = (child for _, body in grammar.productions() for child in body)
    return list(dict.fromkeys(child for child in children if not isinstance(child, str)))


class Kinds(dict[str, Kind]):
    """Each token's kind, worked out when it is first asked for."""

    def __init__(self, terminals: Iterable[Terminal], ignore_case: bool = False) -> None:
        self._ignore_case = ignore_case
        self._words: dict[str, list[Terminal]] = {}
        self._patterns: list[tuple[Pattern, Regex]] = []
        self._distinct: dict[Kind, Kind] = {}
        for terminal in terminals:
            if isinstance(terminal, Word):
                self._words.setdefault(self._key(terminal.text), []).append(terminal)
            else:
                ignores_case = ignore_case or terminal.ignores_case
                self._patterns.append((terminal, Regex(composed(terminal.regex), ignores_case)))
        self._lone: list[tuple[Pattern, Regex]] = []
        self._any_other: Regex | None = None

    def _join_patterns(self) -> None:
        """Most tokens match no pattern, and from now on one call tells so."""
        self._lone = [p for p in self._patterns if re.search(_NEEDS_TO_STAND_ALONE, p[0].regex)]
        joined = [
            f"(?{'i' * (self._ignore_case or terminal.ignores_case)}:{regex.pattern})"
            for terminal, regex in self._patterns
            if (terminal, regex) not in self._lone
        ]
        try:
            self._any_other = Regex("|".join(joined))
        except re.error:  # together they are too large
            self._any_other = Regex("(?s).*")

    def _worth_trying(self, text: str) -> list[tuple[Pattern, Regex]]:
        with suppress(InputError):  # the pattern that is too slow will name itself
            if self._any_other and not self._any_other.fullmatch(text):
                return self._lone
        return self._patterns

    def __missing__(self, token: str) -> Kind:
        if len(self) >= _MOST_REMEMBERED:
            self.clear()
        text = unescape(composed(token))
        if not self._any_other and len(self) >= _WORTH_JOINING:
            self._join_patterns()
        patterns = self._worth_trying(text)
        found: list[Terminal] = [pattern for pattern, regex in patterns if regex.fullmatch(text)]
        kind = frozenset(found + self._words.get(self._key(token), []))
        self[token] = kind = self._distinct.setdefault(kind, kind)
        return kind

    def _key(self, word: str) -> str:
        word = escape(composed(word))
        return word.casefold() if self._ignore_case else word
