"""Make a grammar of the rules that were typed."""

import re
from collections import Counter
from collections.abc import Mapping

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import tokens
from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.grammar.formats.course_files import repeated_rule
from pcfg_tool.grammar.formats.numbers import Extreme, as_weight, chained
from pcfg_tool.grammar.formats.typed.statements import (
    EMPTY_SIGNS,
    EPSILON,
    STANDS_FOR,
    WORD,
    Alternative,
    Doubt,
    LineError,
    words_in,
)
from pcfg_tool.grammar.rules import Child, Grammar, Rule, Word, show_rule
from pcfg_tool.trees.sentences import escape

_EMPTY_NAMES = ("epsilon", "eps", "EPSILON", "EPS", "%empty")


def weights_by_rule(
    rules: list[Alternative], doubt: Doubt, conventions: Conventions
) -> dict[Rule, float]:
    """A rule without a weight gets 1. Counts add up; other weighted rules should come only once."""
    if all(rule.weight is None for rule in rules) and not conventions.counts:
        return {(parent, children): 1.0 for _, parent, children, _ in rules}
    weights: dict[Rule, float] = {}
    firsts: dict[Rule, Alternative] = {}
    is_weighted: dict[str, bool] = {}
    for rule in rules:
        line, parent, children, number = rule
        if is_weighted.setdefault(parent, number is not None) != (number is not None):
            cause = f"give all the rules of {parent} one, such as [0.5], or none"
            raise LineError(line, f"a weight is missing: {cause}")
        weight = 1.0 if number is None else _weight(line, number, doubt, conventions)
        first = firsts.setdefault((parent, children), rule)
        if first is rule:
            weights[parent, children] = weight
        elif conventions.counts:
            weights[parent, children] += weight
        elif number is not None and first.weight is not None:
            cause = repeated_rule(show_rule(parent, children), first.line, first.weight, number)
            if first.weight != number:
                raise LineError(line, cause)
            doubt(line, cause)
    if not any(is_weighted.values()) and len(weights) == len(rules):
        doubt(rules[0].line, "no rule has a count, as in `NP -> Det N # 2`, so each counts once")
    return weights


def _weight(line: int, number: float, doubt: Doubt, conventions: Conventions) -> float:
    if conventions.counts and number < 0:
        raise LineError(line, f"the count {number:g} is negative")
    try:
        weight = as_weight(number, conventions.log_base)
    except InputError as error:
        raise LineError(line, error.cause) from None
    if isinstance(weight, Extreme):
        doubt(line, weight.doubt())
    return weight


def empty_signs(parents: set[str], has_bare_words: bool) -> set[Child]:
    """The symbols that stand for no children."""
    signs = [sign for sign in EMPTY_SIGNS if sign not in parents]
    return set(map(Word, signs)) if has_bare_words else set(signs)


def without_empty_signs(
    rules: list[Alternative], has_bare_words: bool, doubt: Doubt
) -> list[Alternative]:
    """`A -> λ` becomes `A ->`. Among other children too, ε stands for nothing."""
    signs = empty_signs({rule.parent for rule in rules}, has_bare_words)
    names = set(map(Word, _EMPTY_NAMES if has_bare_words else ()))
    nothing = signs & {EPSILON, Word(EPSILON)}

    def emptied(rule: Alternative) -> Alternative:
        if len(rule.children) > 1:
            return rule._replace(children=tuple(c for c in rule.children if c not in nothing))
        if rule.children[0] in names:
            both = f"{rule.children[0][0]} may be a word, or may stand for no children"
            doubt(
                rule.line, f"{both}; it is taken as no children. To be sure, write ε or use quotes"
            )
        return rule._replace(children=())

    special = signs | names
    return [rule if special.isdisjoint(rule.children) else emptied(rule) for rule in rules]


def with_own_words(rules: list[Alternative], as_typed: bool) -> list[Alternative]:
    """Where no word is quoted, `, -> ,` gives a tag its word, and is no cycle."""
    counts = Counter(rule.parent for rule in rules)
    return [
        rule._replace(children=tuple(words_in(rule.parent, as_typed)))
        if rule.children == (rule.parent,)
        and (counts[rule.parent] == 1 or not re.search("[A-Z]", rule.parent))
        else rule
        for rule in rules
    ]


def spellings_in(comment: str, as_typed: bool) -> dict[Child, Child]:
    """What a line `#: NAME stands for OTHER` says."""
    written, _, meant = comment.removeprefix("#: ").partition(STANDS_FOR)
    if len(tokens(meant)) != 1:
        return {}
    if re.fullmatch(WORD, written):
        return dict.fromkeys(words_in(written[1:-1], as_typed), *words_in(meant, as_typed))
    return {written: escape(meant)}


def grammar_of(
    productions: dict[Rule, float], start: str, spellings: Mapping[Child, Child]
) -> Grammar:
    """The grammar, with some symbols spelled otherwise."""
    if all(parent != start for parent, _ in productions):
        raise InputError(f"the start symbol {start} has no rule; correct the %start line")
    spell = spellings.get
    if spellings:
        productions = {
            (str(spell(parent, parent)), tuple(spell(child, child) for child in children)): weight
            for (parent, children), weight in productions.items()
        }
    return Grammar.of_productions(chained(productions), str(spell(start, start)))
