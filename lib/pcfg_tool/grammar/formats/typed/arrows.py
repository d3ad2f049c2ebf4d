"""Read rules that have an arrow: NLTK's notation, lecture slides, BNF and EBNF."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.grammar.formats.numbers import Extreme
from pcfg_tool.grammar.formats.typed import assembly, forgotten
from pcfg_tool.grammar.formats.typed.lexer import BAR, Lexer, Part, Sign, has_quotes, label_of
from pcfg_tool.grammar.formats.typed.statements import (
    WORD,
    Alternative,
    Doubt,
    LineError,
    Statement,
    glued_comma,
    sides,
    start_directive,
    statements,
    stray,
    without_comment,
    words_in,
)
from pcfg_tool.grammar.formats.typed.weights import in_brackets, with_last_numbers
from pcfg_tool.grammar.rules import Child, Grammar, Rule, Word, helper_label


class ArrowReader:
    """Reads one file. A right side with signs waits as one placeholder while weights are found."""

    def __init__(
        self, doubt: Doubt, patterns: bool, as_typed: bool, conventions: Conventions
    ) -> None:
        self._conventions = conventions
        self._doubt, self._patterns, self._as_typed = doubt, patterns, as_typed
        self._start: str | None = None
        self._spellings: dict[Child, Child] = {}
        self._with_signs: dict[Child, list[Part]] = {}
        self._has_warned = False

    def grammar(self, text: str) -> Grammar:
        """The grammar in a file's text."""
        text = in_brackets(text, self._doubt, self._conventions)
        typed = _without_terminators(list(self._statements(text)))
        if not typed:
            raise InputError("there are no rules; a rule looks like `S -> NP VP | 'yes'`")
        typed = self._without_ellipses(typed)
        if self._conventions.characters:
            from pcfg_tool.grammar.formats.typed.characters import spaced_out

            typed = spaced_out(typed, self._doubt, self._patterns, self._conventions)
        _, lefts, rights = zip(*typed)
        self._parents = set(lefts)
        lexer = self._lexer = Lexer(lefts, rights, self._patterns, self._as_typed)
        self._empty_signs = assembly.empty_signs(set(lefts), lexer.has_bare_words)
        rules: list[Alternative] = []
        for line, left, right in typed:
            if (children := lexer.plain_children(left, right)) is not None:
                rules.append(Alternative(line, left, children, None))
                continue
            try:
                rules += self._alternatives(line, label_of(left), lexer.parts(right))
            except InputError as error:
                raise LineError(line, self._advised(error.cause)) from None
        if lexer.numbers:
            rules = self._settle_numbers(rules)
        if lexer.has_bare_words:
            _refuse_lists(rules)
            self._look_at_words(rules)
            rules = assembly.with_own_words(rules, self._as_typed)
        rules = assembly.without_empty_signs(rules, lexer.has_bare_words, self._doubt)
        productions = assembly.weights_by_rule(rules, self._doubt, self._conventions)
        if self._with_signs:
            productions = self._spelled_out(productions, rules)
        return assembly.grammar_of(productions, self._start or rules[0].parent, self._spellings)

    def _statements(self, text: str) -> Iterator[Statement]:
        for line, statement in statements(text):
            try:
                if statement[:1] not in ("#", "%"):
                    left, right = sides(statement)
                    yield line, left, right
                elif statement[0] == "#":
                    self._spellings |= assembly.spellings_in(statement, self._as_typed)
                else:
                    self._start = label_of(start_directive(statement))
            except InputError as error:
                raise LineError(line, error.cause) from None

    def _without_ellipses(self, typed: list[Statement]) -> list[Statement]:
        """Among quoted words or weights, a last alternative `...` cannot be a word."""
        shape = re.compile(r"\|\s*(\.\.\.|…)\s*(?:#.*)?$")
        ends = {
            line: found
            for line, _, right in typed
            if ("..." in right or "…" in right) and (found := shape.search(right))
        }
        is_word = not (self._conventions.characters or has_quotes(r for _, _, r in typed if ends))
        cuts = {
            line: found
            for line, found in ends.items()
            if not is_word or re.search(r"(?:\s[0-9]*\.[0-9]+|[0-9]\])\s*\|", found.string)
        }
        for line, found in list(cuts.items())[:1]:
            self._doubt(line, forgotten.ellipsis_doubt(found[1], "left out"))
        return [(n, left, r[: cuts[n].start()] if n in cuts else r) for n, left, r in typed]

    def _look_at_words(self, rules: list[Alternative]) -> None:
        """Warn of bare words that may be meant as something else."""
        if self._with_signs:
            rules = [rule._replace(children=self._symbols_in(rule.children)) for rule in rules]
        forgotten.warn_of_ellipses(rules, self._doubt)
        forgotten.warn_of_remarks(rules, self._doubt)
        if forgotten.warn_of_glued_letters(rules, self._parents, self._doubt):
            return
        labels = forgotten.like_labels(rules, self._parents)
        if self._conventions.counts:  # an exercise may count the rules of one symbol alone
            self._spellings |= {label: label[0] for label in labels}
        elif not self._conventions.tagged:
            forgotten.warn_of_forgotten(labels, self._doubt)

    def _symbols_in(self, children: tuple[Child, ...]) -> tuple[Child, ...]:
        parts = (part for child in children for part in self._with_signs.get(child, [child]))
        return tuple(part for part in parts if isinstance(part, (str, Word)))

    def _advised(self, message: str) -> str:
        is_due = "may be a word, or a sign" in message and forgotten.are_letters(self._parents)
        return f"{message}; or {forgotten.characters_advice()}" if is_due else message

    def _alternatives(self, line: int, parent: str, parts: list[Part]) -> Iterator[Alternative]:
        if self._lexer.has_signs:
            parts = self._with_words_for_signs(line, parent, parts)
        row: list[Part] = []
        weight, depth, has_signs = None, 0, False
        for part in (*parts, BAR):
            if type(part) is Sign and (depth or part is not BAR):
                depth += (part.text in "([{") - (part.text in ")]}")
                has_signs = True
                row.append(part)
            elif part is BAR:
                children = self._placeholder(row) if has_signs else tuple(row)
                yield Alternative(line, parent, children, weight)  # type: ignore[arg-type]
                row, weight, has_signs = [], None, False
            elif not isinstance(part, float) or depth:
                row.append(part)
            elif weight is None:
                weight = part
            else:
                raise InputError("two weights for one rule; is a | missing?")

    def _with_words_for_signs(self, line: int, parent: str, parts: list[Part]) -> list[Part]:
        from pcfg_tool.grammar.formats.typed.signs import doubt_of_tight_signs, word_places

        def warn(message: str) -> None:
            if not self._has_warned:
                self._doubt(line, self._advised(message))
            self._has_warned = True

        words = word_places(parts, self._lexer.has_quotes, warn)
        if not self._lexer.has_quotes and (message := doubt_of_tight_signs(parent, parts, words)):
            self._doubt(line, self._advised(message))
        return [
            words_in(part.text, self._as_typed)[0] if at in words and type(part) is Sign else part
            for at, part in enumerate(parts)
        ]

    def _placeholder(self, row: list[Part]) -> tuple[Part, ...]:
        """A last number stays outside, as it may be the weight."""
        kept = row[-1:] if row[-1] in self._lexer.numbers else []
        parts, is_empty = [], False
        for part in row[: len(row) - len(kept)]:
            is_suffix = type(part) is Sign and part.text in "*+?"
            if not (is_empty := part in self._empty_signs or (is_empty and is_suffix)):
                parts.append(part)
        name = " ".join(part.text if type(part) is Sign else _shown(part) for part in parts)
        self._with_signs[name] = parts
        return (name, *kept)

    def _settle_numbers(self, rules: list[Alternative]) -> list[Alternative]:
        """Numbers that have no rule are weights, or else like any other such symbol."""
        numbers, are_words = self._lexer.numbers, self._lexer.has_bare_words
        rules = with_last_numbers(rules, numbers, are_words, self._doubt, self._conventions)
        if are_words:
            self._spellings |= {number: Word(number) for number in numbers}
        for rule in () if are_words else rules:
            for child in numbers.intersection(rule.children):
                if not re.fullmatch(r"\w[\w/-]*", child):
                    raise LineError(rule.line, stray(child).cause)
        return rules

    def _spelled_out(
        self, weights: dict[Rule, float], rules: list[Alternative]
    ) -> dict[Rule, float]:
        """Without weights, a symbol's right sides are one expression, so no tree comes twice."""
        from pcfg_tool.grammar.formats.typed.repetition import plain_rules

        lines = {
            rule.parent: rule.line for rule in reversed(rules) if self._has_signs(rule.children)
        }
        weighted = {rule.parent for rule in rules if rule.weight is not None}
        rows: dict[str, list[tuple[list[Part], float]]] = defaultdict(list)
        for (parent, children), weight in weights.items():
            row = [part for child in children for part in self._with_signs.get(child, [child])]
            if parent in rows and parent not in weighted:
                rows[parent][0][0].extend([BAR, *row])
            elif parent in lines:
                rows[parent].append((row, weight))
        productions = {rule: weight for rule, weight in weights.items() if rule[0] not in lines}
        for parent, own in rows.items():
            helpers = (helper_label(parent, number) for number in count(1))
            for row, weight in own:
                try:
                    if isinstance(weight, Extreme):
                        raise InputError("a weight past the range of doubles needs a plain rule")
                    found = list(plain_rules(parent, row, helpers.__next__))
                except InputError as error:
                    raise LineError(lines[parent], error.cause) from None
                for rule, share in found:
                    share = (
                        (weight if rule[0] == parent else 1) * share if parent in weighted else 1
                    )
                    productions[rule] = productions.get(rule, 0.0) + share
        return productions

    def _has_signs(self, children: tuple[Child, ...]) -> bool:
        return bool(children) and children[0] in self._with_signs


def _shown(part: Part) -> str:
    return repr(part.text) if isinstance(part, Word) else str(part)


def _without_terminators(typed: list[Statement]) -> list[Statement]:
    """Where every rule ends in `;`, as in ISO's EBNF, commas only stand between children."""
    if not all(without_comment(right).rstrip().endswith(";") for _, _, right in typed):
        return typed
    rights = [without_comment(right).rstrip()[:-1] for _, _, right in typed]
    if any(re.search(WORD, right) for right in rights):
        rights = [re.sub(rf"({WORD}|\[[0-9,]+\])|,", r"\1 ", right) for right in rights]
    return [(line, left, right) for (line, left, _), right in zip(typed, rights)]


def _refuse_lists(rules: list[Alternative]) -> None:
    for rule in rules:
        first = rule.children[0] if rule.children[1:] else None
        if isinstance(first, Word) and first.text[1:].endswith(","):
            raise LineError(rule.line, glued_comma(first.text).cause)
