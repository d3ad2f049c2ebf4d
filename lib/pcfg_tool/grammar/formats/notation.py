"""Read a grammar as people type it. Its content tells the notation; typed/ has the steps."""

import re
from itertools import starmap
from typing import TYPE_CHECKING

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.conventions import USUAL, Conventions
from pcfg_tool.grammar.formats.one_file import lexicon_offset, read_one_file
from pcfg_tool.grammar.formats.typed import assembly
from pcfg_tool.grammar.formats.typed.arrows import ArrowReader
from pcfg_tool.grammar.formats.typed.forgotten import like_labels, warn_of_forgotten
from pcfg_tool.grammar.formats.typed.lexer import has_quotes
from pcfg_tool.grammar.formats.typed.margins import (
    one_rule_a_line,
    with_tight_heads,
    without_comments,
    without_names,
)
from pcfg_tool.grammar.formats.typed.statements import (
    ARROW,
    NUMBER,
    Alternative,
    Doubt,
    LineError,
    statements,
    with_escapes_hidden,
    without_terminals,
)
from pcfg_tool.grammar.formats.typed.weights import with_plain_numbers
from pcfg_tool.grammar.rules import Grammar

if TYPE_CHECKING:
    from pcfg_tool.grammar.features.notation import FeatureGrammar

_FEATURES = r"\[\s*(?:[+-][^\W\d]|[^][\n]*=|\])|/\?"
_HEADING = r"(?m)^[ \t]*Grammar with [0-9]+ productions \(start state = (.+)\)[ \t]*$"
_MOST_WARNINGS = 5


def read_any_notation(
    source: Source,
    patterns: bool = False,
    as_typed: bool = False,
    conventions: Conventions = USUAL,
) -> "Grammar | FeatureGrammar":
    """The grammar in a file, with or without features.

    `patterns` allows `/regex/` terminals. Words spell brackets as trees do, unless `as_typed`.
    """
    grammar = _read(source, patterns, as_typed, conventions)
    if conventions.characters:
        from pcfg_tool.grammar.transform.letters import in_characters

        return in_characters(grammar)
    return grammar


def _read(
    source: Source, patterns: bool, as_typed: bool, conventions: Conventions
) -> "Grammar | FeatureGrammar":
    text, start = source.text(), None
    if (offset := lexicon_offset(text)) is not None:
        return read_one_file(source, offset, conventions)
    if "Grammar with " in text and (heading := re.search(_HEADING, text)):
        text, start = text.replace(heading[0], "", 1), heading[1]
    elif not text.isascii():
        from pcfg_tool.grammar.formats.typed.pasted import with_plain_signs

        text = with_plain_signs(text)
    numbers: list[int] = []
    if not start:
        text, numbers = one_rule_a_line(without_comments(text))
        text = without_names(with_plain_numbers(text, conventions), conventions)
    doubts: list[tuple[int, str]] = []

    def doubt(line: int, message: str) -> None:
        doubts.append((line, message))

    def as_numbered(line: int, message: str) -> tuple[str, str]:
        """A message and its place, with the lines numbered as the file has them."""
        if numbers:
            message = re.sub(
                r"(?<=\bline )[0-9]+",
                lambda n: str(numbers[min(int(n[0]), len(numbers)) - 1]),
                message,
            )
        return message, source.place(numbers[line - 1] if numbers else line)

    try:
        features = _read_features(text, start, doubt, conventions)
        grammar = features or _read_plain(text, start, doubt, patterns, as_typed, conventions)
    except LineError as error:
        raise InputError(*as_numbered(error.line, error.cause)) from None
    except InputError as error:
        raise InputError(error.cause, source.name) from None
    for message, place in starmap(as_numbered, doubts[:_MOST_WARNINGS]):
        source.warn(f"{place}: {message}")
    if more := doubts[_MOST_WARNINGS:]:
        source.warn(f"{source.name}: and {len(more):,} more such warnings")
    return grammar


def _read_features(
    text: str, start: str | None, doubt: Doubt, conventions: Conventions
) -> "FeatureGrammar | None":
    """None if the text has neither path equations nor features in brackets."""
    grammar = None
    if not start and _may_have_equations(text):
        from pcfg_tool.grammar.features.equations import read_equations

        grammar = read_equations(with_escapes_hidden(text))
    if not grammar and _has_features(text, conventions):
        from pcfg_tool.grammar.features.notation import read_features

        grammar = read_features(with_escapes_hidden(f"{text}\n%start {start}" if start else text))
    if grammar and not (conventions.tagged or has_quotes(text.split("\n"))):
        from pcfg_tool.grammar.features.labels import skeleton

        rules = [Alternative(0, *skeleton(rule), None) for rule in grammar.rules]
        labels = like_labels(rules, {rule.parent for rule in rules})
        ends = {label: re.search(rf"\b{re.escape(label[0])}\b|\Z", text) for label in labels}
        lines = {label: text.count("\n", 0, at.end()) + 1 for label, at in ends.items() if at}
        warn_of_forgotten(lines, doubt)
    return grammar


def read_notation(source: Source, patterns: bool = False, as_typed: bool = False) -> Grammar:
    """The grammar in a file that must have no features."""
    if not isinstance(grammar := read_any_notation(source, patterns, as_typed), Grammar):
        raise InputError("this is a feature grammar, and a plain one is needed", source.name)
    return grammar


def _read_plain(
    text: str,
    start: str | None,
    doubt: Doubt,
    patterns: bool,
    as_typed: bool,
    conventions: Conventions,
) -> Grammar:
    if start or _is_printed(text):
        from pcfg_tool.grammar.formats.typed.printed import printed_rules

        rules = list(printed_rules(text, as_typed))
    elif _has_weights_first(text):
        from pcfg_tool.grammar.formats.typed.weight_first import USUAL_STARTS, weight_first_rules

        rules = assembly.with_own_words(list(weight_first_rules(text, as_typed)), as_typed)
        rules = assembly.without_empty_signs(rules, True, doubt)
        parents = {rule.parent for rule in rules}
        start = next((usual for usual in USUAL_STARTS if usual in parents), None)
    else:
        return ArrowReader(doubt, patterns, as_typed, conventions).grammar(
            with_tight_heads(with_escapes_hidden(text))
        )
    if not rules:
        raise InputError("there are no rules after the heading")
    productions = assembly.weights_by_rule(rules, doubt, conventions)
    return assembly.grammar_of(productions, start or rules[0].parent, {})


def _may_have_equations(text: str) -> bool:
    """Whether an equals sign stands outside words, comments, arrows and features in brackets."""
    if "=" not in text and "≐" not in text:
        return False
    for line in text.split("\n"):
        if "=" in line or "≐" in line:
            rest = re.sub(r"::=|\[\s*[+*-]?[\w*-]+\s*[=,].*\]", "", line)
            if ("=" in rest or "≐" in rest) and re.search("[=≐]", without_terminals(rest)):
                return True
    return False


def _has_features(text: str, conventions: Conventions) -> bool:
    if conventions.characters and not re.search(
        r"\w\[(?:[+-]\w\w|\w+=)", text
    ):  # as in `S -> [] | [S]`
        return False
    if not (("=" in text or "?" in text or "[" in text) and re.search(_FEATURES, text)):
        return False
    lines = (line for _, line in statements(text) if "[" in line or "/?" in line)
    return any(re.search(_FEATURES, without_terminals(line)) for line in lines)


def _is_printed(text: str) -> bool:
    """Without NLTK's heading, only a rule for a tag such as `,` shows that it printed these."""
    has_odd_tag = re.search(r"""\n[ \t]*(?:[,.:$]|``|'') -> ['"]""", text)
    is_by_hand = r"(?m)\|(?!<)(?<! '\|)|^\s*(?:%|#(?! -> ))|\\$"
    return bool(has_odd_tag) and not re.search(is_by_hand, text)


def _has_weights_first(text: str) -> bool:
    first = re.search(r"(?m)^[ \t]*([^#\s].*)", text)
    if not (first and first[1][0] in "0123456789.-"):
        return False
    return bool(re.match(rf"-?{NUMBER}\s+\S", first[1]) and not re.search(ARROW, first[1]))
