"""Read a grammar in NLTK's notation: `VP -> V NP [0.6] | 'sleeps' [0.4]`."""

import re
from typing import TYPE_CHECKING

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.grammar.formats.course_files import format_weight, parse_weight
from pcfg_tool.grammar.formats.typed.statements import (
    ARROW,
    EPSILON,
    LABEL,
    STANDS_FOR,
    TOKEN,
    WORD,
    not_a_rule,
    start_directive,
    statements,
    stray,
    without_comment,
    words_in,
)
from pcfg_tool.grammar.rules import Child, Grammar, Pattern, Rule, Word, show_rule
from pcfg_tool.trees.sentences import escape

if TYPE_CHECKING:
    from pcfg_tool.grammar.features.notation import FeatureGrammar

_FEATURES = r"\[\s*(?:[+-][^\W\d]|[^][]*=|\])|/\?"


class HasFeatures(InputError):
    """The file is a feature grammar. `text` is all of it, since a source is read only once."""

    def __init__(self, text: str, name: str) -> None:
        super().__init__("this is a feature grammar, and a plain one is needed", name)
        self.text = text


def read_notation(source: Source, patterns: bool = False, as_typed: bool = False) -> Grammar:
    """The grammar in a .cfg or .pcfg file; HasFeatures if it turns out to be a feature grammar.

    `patterns` allows `/regex/` terminals. Words spell brackets as trees do, unless `as_typed`.
    """
    text = source.text()
    reader = _Reader(patterns, as_typed)
    for number, line in statements(text):
        try:
            reader.read(line)
        except InputError as error:
            if _has_features(text):
                raise HasFeatures(text, source.name) from None
            raise InputError(error.cause, source.place(number)) from None
    try:
        return reader.grammar()
    except InputError as error:
        raise InputError(error.cause, source.name) from None


def read_any_notation(
    source: Source, patterns: bool = False, as_typed: bool = False
) -> "Grammar | FeatureGrammar":
    """The same for a file that may also be a feature grammar."""
    try:
        return read_notation(source, patterns, as_typed)
    except HasFeatures as found:
        from pcfg_tool.grammar.features.notation import read_features

        return read_features(found.text, source.name)


def _has_features(text: str) -> bool:
    lines = (without_comment(line) for _, line in statements(text) if "[" in line or "/?" in line)
    return any(re.search(_FEATURES, re.sub(rf"{WORD}|\s/\S+/", "", line)) for line in lines)


class _Reader:
    """Collects the rules, a statement at a time."""

    def __init__(self, patterns: bool, as_typed: bool) -> None:
        self._patterns = patterns
        self._as_typed = as_typed
        self._start: str | None = None
        self._productions: dict[Rule, float] = {}
        self._is_weighted: dict[str, bool] = {}
        self._spellings: dict[Child, Child] = {}
        self._labels: set[str] = set()
        self._is_label = re.compile(LABEL).fullmatch
        self._tokens = re.compile(TOKEN).finditer

    def read(self, line: str) -> None:
        """Take in one statement."""
        if line.startswith("#"):
            self._read_spelling(line[3:])
        elif line.startswith("%"):
            self._start = self._label(start_directive(line))
        else:
            parent, arrow, rest = line.partition(" -> ")
            if not (arrow and (parent in self._labels or self._is_label(parent))):
                parent, rest = self._sides(line)
            self._labels.add(parent)
            children = rest.split()
            if self._labels.issuperset(children):  # most lines of a large grammar
                self._add(parent, tuple(children), None)
            else:
                self._read_alternatives(parent, rest)

    def grammar(self) -> Grammar:
        """All that was read."""
        if not self._productions:
            raise InputError("there are no rules; a rule looks like `S -> NP VP | 'yes'`")
        start = self._start or next(iter(self._is_weighted))
        if start not in self._is_weighted:
            raise InputError(f"the start symbol {start} has no rule; correct the %start line")
        if not self._spellings and (EPSILON not in self._labels or EPSILON in self._is_weighted):
            return Grammar.of_productions(self._productions, start)
        nothing = None if EPSILON in self._is_weighted else EPSILON
        spell = self._spellings.get
        productions = {
            (str(spell(parent, parent)), tuple(spell(c, c) for c in children if c != nothing)): w
            for (parent, children), w in self._productions.items()
        }
        return Grammar.of_productions(productions, str(spell(start, start)))

    def _read_spelling(self, comment: str) -> None:
        written, _, meant = comment.partition(STANDS_FOR)
        if len(tokens(meant)) != 1:
            return
        if re.fullmatch(WORD, written):
            for word in words_in(written, self._as_typed):
                self._spellings[word] = Word(meant if self._as_typed else escape(meant))
        else:
            self._spellings[written] = escape(meant)

    def _sides(self, line: str) -> tuple[str, str]:
        found = re.match(rf"(\S+)\s+(?:{ARROW})(.*)", line)
        if not (found and self._is_label(found[1])):
            found = re.match(rf"(.*?)(?:{ARROW})(.*)", line)
        if not found:
            raise not_a_rule(line)
        return self._label(found[1].strip()), found[2]

    def _label(self, text: str) -> str:
        if not self._is_label(text):
            raise InputError(f"expected one nonterminal, such as NP, but found {quoted(text)}")
        return text

    def _read_alternatives(self, parent: str, text: str) -> None:
        children: list[Child] = []
        weight = None
        for token in self._tokens(text.rstrip()):
            kind = token.lastgroup or ""
            found = token[kind]
            if kind == "label":
                children.append(found)
                self._labels.add(found)
            elif kind == "word":
                children += words_in(found, self._as_typed)
            elif kind == "pattern":
                children.append(self._pattern(found))
            elif kind == "weight":
                if weight is not None:
                    raise InputError("two weights for one rule; is a | missing?")
                weight = _weight(found.strip())
            elif kind == "bar":
                self._add(parent, tuple(children), weight)
                children, weight = [], None
            elif kind == "stray":
                if re.search(r"(^|\s)[0-9]+\.[0-9]+(e-?[0-9]+)?\s*$", text):
                    raise InputError(
                        "a weight stands in brackets, as in [0.5]; "
                        "if this is a RULES file, name its LEXICON too"
                    )
                raise stray(found)
        self._add(parent, tuple(children), weight)

    def _pattern(self, text: str) -> Pattern:
        if not self._patterns:
            raise InputError(f"{quoted(text)} is a pattern, which only `pcfg_tool match` takes")
        regex, _, flags = text[1:].rpartition("/")
        try:
            re.compile(regex)
        except (re.error, OverflowError) as error:
            raise InputError(f"{quoted(text)} is no regular expression: {error}") from None
        return Pattern(regex, flags == "i")

    def _add(self, parent: str, children: tuple[Child, ...], weight: float | None) -> None:
        if self._is_weighted.setdefault(parent, weight is not None) != (weight is not None):
            raise InputError(
                f"a weight is missing: give all the rules of {parent} one, such as [0.5], or none"
            )
        weight = 1.0 if weight is None else weight
        earlier = self._productions.setdefault((parent, children), weight)
        if earlier != weight:
            raise InputError(
                f"`{show_rule(parent, children)}` already has the weight "
                f"{format_weight(earlier)}; keep one of the two"
            )


def _weight(text: str) -> float:
    above, slash, below = text.partition("/")
    if not slash:
        return parse_weight(text)
    divisor = parse_weight(below.strip())
    if not divisor:
        raise InputError(f"the weight {text} divides by zero")
    return parse_weight(repr(parse_weight(above.strip()) / divisor))
