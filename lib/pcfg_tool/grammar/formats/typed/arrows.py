"""Read rules that have an arrow: NLTK's notation, lecture slides, BNF and EBNF."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.formats.typed import assembly
from pcfg_tool.grammar.formats.typed.lexer import BAR, Lexer, Part, Sign, label_of
from pcfg_tool.grammar.formats.typed.statements import (
    WORD,
    Alternative,
    Doubt,
    LineError,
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

_Statement = tuple[int, str, str]  # the line's number, and the two sides


class ArrowReader:
    """Reads one file. A right side with signs waits as one placeholder while weights are found."""

    def __init__(self, doubt: Doubt, patterns: bool, as_typed: bool) -> None:
        self._doubt, self._patterns, self._as_typed = doubt, patterns, as_typed
        self._start: str | None = None
        self._spellings: dict[Child, Child] = {}
        self._with_signs: dict[Child, list[Part]] = {}
        self._has_warned = False

    def grammar(self, text: str) -> Grammar:
        """The grammar in a file's text."""
        typed = _without_terminators(list(self._statements(in_brackets(text, self._doubt))))
        if not typed:
            raise InputError("there are no rules; a rule looks like `S -> NP VP | 'yes'`")
        _, lefts, rights = zip(*typed)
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
                raise LineError(line, error.cause) from None
        if lexer.numbers:
            rules = self._settle_numbers(rules)
        if lexer.has_bare_words:
            _refuse_lists(rules)
            _warn_of_glued_letters(rules, self._doubt)
            rules = assembly.with_own_words(rules, self._as_typed)
        rules = assembly.without_empty_signs(rules, lexer.has_bare_words, self._doubt)
        productions = assembly.weights_by_rule(rules, self._doubt)
        if self._with_signs:
            productions = self._spelled_out(productions, rules)
        return assembly.grammar_of(productions, self._start or rules[0].parent, self._spellings)

    def _statements(self, text: str) -> Iterator[_Statement]:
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

    def _alternatives(self, line: int, parent: str, parts: list[Part]) -> Iterator[Alternative]:
        if self._lexer.has_signs:
            parts = self._with_words_for_signs(line, parts)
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
            elif type(part) is not float or depth:
                row.append(part)
            elif weight is None:
                weight = part
            else:
                raise InputError("two weights for one rule; is a | missing?")

    def _with_words_for_signs(self, line: int, parts: list[Part]) -> list[Part]:
        from pcfg_tool.grammar.formats.typed.signs import word_places

        def warn(message: str) -> None:
            if not self._has_warned:
                self._doubt(line, message)
            self._has_warned = True

        words = word_places(parts, self._lexer.has_quotes, warn)
        return [
            words_in(part.text, self._as_typed)[0] if at in words and type(part) is Sign else part
            for at, part in enumerate(parts)
        ]

    def _placeholder(self, row: list[Part]) -> tuple[Part, ...]:
        """A last number stays outside, as it may be the weight."""
        kept = row[-1:] if row[-1] in self._lexer.numbers else []
        parts = [part for part in row[: len(row) - len(kept)] if part not in self._empty_signs]
        name = " ".join(part.text if type(part) is Sign else _shown(part) for part in parts)
        self._with_signs[name] = parts
        return (name, *kept)

    def _settle_numbers(self, rules: list[Alternative]) -> list[Alternative]:
        """Numbers that have no rule are weights, or else like any other such symbol."""
        numbers, are_words = self._lexer.numbers, self._lexer.has_bare_words
        rules = with_last_numbers(rules, numbers, are_words, self._doubt)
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


def _without_terminators(typed: list[_Statement]) -> list[_Statement]:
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


def _warn_of_glued_letters(rules: list[Alternative], doubt: Doubt) -> None:
    """Books on automata write `S -> aSb`."""
    parents = {rule.parent for rule in rules}
    for rule in rules if max(map(len, parents)) == 1 else ():
        for child in rule.children:
            if isinstance(child, Word) and child.text[1:] and parents.intersection(child.text):
                both = f"{child.text} may be a word, or the symbols {' '.join(child.text)}"
                doubt(rule.line, f"{both}; it is taken as a word. Put spaces between symbols")
                return
