"""Cut a rule's right side into labels, words, patterns, weights and signs."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.grammar.formats.typed.statements import (
    ARROW,
    LABEL,
    NUMBER,
    PATTERN,
    WORD,
    glued_comma,
    stray,
    without_comment,
    words_in,
)
from pcfg_tool.grammar.formats.typed.weights import weight_of
from pcfg_tool.grammar.rules import Child, Pattern, Word

_ANGLED = r"<[^\W\d](?:[^<>|]*[^<>|\s])?>"
_HEADED = r"\w+\([^()\s]+\)"
_HAS_QUOTES = r"""(?<![\w'])'[^']+'(?!\w)|'[^'\s|]+'|"[^"]+\""""
_WEIGHT = r"\[(?P<weight>\s*(?:[+-]?[0-9.,][^][]*|(?i:[+-]?(?:nan|inf)))\s*)\]"
_SIGN = r"(?P<sign>[][(){}*+?])"
_IS_JOINED = re.compile(r"(?!.*->)\w[\w^<>/-]*").fullmatch  # as `NP^<S>` is
_LONE_WORD = re.compile(r"""\s*(['"])([^'"()\s\ufdd0-\ufdd2]+)\1$""").match
_AMONG_QUOTES = rf"""(?x)\s*(?:
    (?P<comment>\#.*) | (?P<bar>\|) | (?P<word>{WORD}) | {_WEIGHT} | (?P<pattern>{PATTERN})
    | (?P<bare>-?{NUMBER}(?![^\s|\#]) | {LABEL} | {_ANGLED}) | {_SIGN} | (?P<stray>\S+))"""
_WITHOUT_QUOTES = rf"""(?x)\s*(?:
    (?P<comment>\#.*) | (?P<bar>\|) | (?P<word>''|"") | {_WEIGHT} | (?P<pattern>(?!/\s){PATTERN})
    | (?P<stray>(?:-?->|→|⟶|::=|[‘“]|"\w|'(?!(?i:s|re|ve|ll|d|m|em|t)\b)\w)\S*) | {_SIGN}
    | (?P<bare>{_ANGLED} | -?{NUMBER}(?![^\s|\#])
        | \S(?:(?!{_ANGLED})[^][(){{}}*+?|\#\s] | \^{_ANGLED} | \#(?=[\s|]|$))*))"""


class Sign(NamedTuple):
    """A bar, a bracket, `*`, `+` or `?`, with the characters that touch it."""

    text: str
    before: str = ""
    after: str = ""

    @property
    def is_loose(self) -> bool:
        """Whether it stands apart, as a word would."""
        return not (self.before or self.after)


BAR = Sign("|")
Part = Child | float | Sign


def label_of(text: str) -> str:
    """The label that a rule's left side names."""
    if text.replace("_", "").isalnum():
        return text
    if re.fullmatch(_ANGLED, text):
        return "_".join(text[1:-1].split())
    if not text or re.search(rf"\s|^'.+'$|^\".+\"$|^\|$|(?:{ARROW})(?<!->)", text):
        raise InputError(f"expected one nonterminal, such as NP, but found {quoted(text)}")
    return text


def has_quotes(rights: Iterable[str]) -> bool:
    """Whether any right side has a word in quotes."""
    return any(
        re.search(_HAS_QUOTES, without_comment(right))
        for right in rights
        if "'" in right or '"' in right
    )


class Lexer:
    """Knows a file's habits: whether it quotes its words, and whether it writes `<NP>`.

    A symbol with no rule is a word if the file quotes no words, or writes nonterminals that way.
    Such a number stays a label, and is kept in `numbers`, as it may turn out to be a weight.
    """

    def __init__(
        self, lefts: Sequence[str], rights: Sequence[str], patterns: bool, as_typed: bool
    ) -> None:
        self._parents = set(lefts)
        self.has_quotes = has_quotes(rights)
        self._has_angles = all(left[:1] == "<" and re.fullmatch(_ANGLED, left) for left in lefts)
        self.has_bare_words = self._has_angles or not self.has_quotes
        self.has_signs = False
        self.numbers: set[str] = set()
        self._patterns, self._as_typed = patterns, as_typed
        self._odd = {left for left in self._parents if not left.replace("_", "").isalnum()}
        self._has_heads = any(re.fullmatch(_HEADED, left) for left in self._odd)
        self._plain = self._parents - self._odd | set(filter(_IS_JOINED, self._odd))
        self._known: dict[str, Part] = {left: left for left in self._plain}
        self._known["|"] = BAR

    def plain_children(self, left: str, right: str) -> tuple[Child, ...] | None:
        """Most rules of a large grammar have only plain labels, or one word. None for any other."""
        if left not in self._plain:
            return None
        if self._plain.issuperset(labels := right.split()):
            return tuple(labels)
        return (word,) if (word := self._lone_word(right)) else None

    def parts(self, text: str) -> list[Part]:
        """A right side's parts."""
        found: list[Part] = []
        for chunk in text.split():
            if (part := self._known.get(chunk) or self._simple(chunk)) is None:
                return list(self._scan(text.strip()))
            found.append(part)
        return found

    def _simple(self, chunk: str) -> Part | None:
        is_weight = chunk[0] + chunk[-1] == "[]" and chunk[1:-1].replace(".", "", 1).isdigit()
        return self._new("weight", chunk) if is_weight else self._lone_word(chunk)

    def _lone_word(self, text: str) -> Word | None:
        return Word(word[2]) if self.has_quotes and (word := _LONE_WORD(text)) else None

    @cached_property
    def _token(self) -> Callable[[str, int], re.Match[str] | None]:
        """Compiling this takes longer than reading a small grammar that has no need of it."""
        return re.compile(_AMONG_QUOTES if self.has_quotes else _WITHOUT_QUOTES).match

    def _scan(self, text: str) -> Iterator[Part]:
        at = 0
        while at < len(text):
            if self._odd and (end := self._end_of_odd_parent(text, at)):
                name, at = text[at:end].strip(), end
                yield self._known.setdefault(name, label_of(name))
                continue
            token = self._token(text, at)
            assert token and token.lastgroup
            kind, found, at = token.lastgroup, token[0].lstrip(), token.end()
            if kind == "sign":
                self.has_signs = True
                before = text[: token.start(kind)][-1:]
                yield Sign(found, before.strip().strip("|"), text[at : at + 1].strip().strip("|"))
            elif kind == "word":
                words = words_in(found[1:-1], self._as_typed)
                yield from [self._known.setdefault(found, *words)] if len(words) == 1 else words
            elif kind == "stray":
                raise stray(found)
            elif kind != "comment":
                yield self._known.get(found) or self._new(kind, found)

    def _end_of_odd_parent(self, text: str, at: int) -> int:
        """A symbol that has a rule may hold any character, as `S|<VP-PP>` and `N'` do.

        Beside `S(sleeps)`, `NP(dog)` is a nonterminal even if it has no rule.
        """
        for shape in (r"\s*\S+", r"\s*[^][(){}*+?|\s]+"):
            if (found := re.compile(shape).match(text, at)) and found[0].lstrip() in self._odd:
                return found.end()
        headed = self._has_heads and re.compile(rf"\s*{_HEADED}(?![^\s|])").match(text, at)
        return headed.end() if headed else 0

    def _new(self, kind: str, text: str) -> Part:
        if kind == "weight":
            part: Part = weight_of(text[1:-1].strip())
        elif kind == "pattern":
            part = self._pattern(text)
        elif text in self._parents or (text[0] == "<" and re.fullmatch(_ANGLED, text)):
            part = label_of(text)
        elif text[0] in "0123456789.-" and re.fullmatch(f"-?{NUMBER}", text):
            self.numbers.add(part := text)
        elif text[-1] == "," and text[:-1] in self._parents:
            raise glued_comma(text)
        else:
            part = words_in(text, self._as_typed)[0] if self.has_bare_words else text
        self._known[text] = part
        return part

    def _pattern(self, text: str) -> Pattern:
        if not self._patterns:
            raise InputError(f"{quoted(text)} is a pattern, which only `pcfg_tool match` takes")
        from pcfg_tool.regexes import Regex

        regex, _, flags = text[1:].rpartition("/")
        try:
            Regex(regex)
        except re.error as error:
            raise InputError(f"{quoted(text)} is no regular expression: {error}") from None
        return Pattern(regex, flags == "i")
