"""A weighted context-free grammar, as plain data."""

import math
from typing import NamedTuple

from pcfg_tool.errors import InputError, option

HELPER_MARK = "…"
MOST_LINKS = 100  # helpers in a row, which share a weight that no double holds


class Word(NamedTuple):
    """A terminal among a rule's children, where a plain string is a nonterminal."""

    text: str


class Pattern(NamedTuple):
    """A terminal that is a regular expression for a whole token: `/regex/` or `/regex/i`."""

    regex: str
    ignores_case: bool = False


Child = str | Word | Pattern
Rule = tuple[str, tuple[Child, ...]]
Entry = tuple[str, str]


class _Weights(NamedTuple):
    rules: dict[Rule, float]
    lexicon: dict[Entry, float]
    start: str | None = None


class Grammar(_Weights):
    """Weights by rule. `lexicon` has the rules whose only child is a word, as (tag, word).

    Only a hand-written grammar has a start symbol of its own, empty rules, or words in `rules`.
    """

    _order: tuple[Rule, ...] = ()  # in which rules and lexicon entries were typed

    def __new__(
        cls, rules: dict[Rule, float], lexicon: dict[Entry, float], start: str | None = None
    ) -> "Grammar":
        grammar = super().__new__(cls, rules, lexicon, start)
        grammar.check_weights()
        return grammar

    def productions(self) -> dict[Rule, float]:
        """The rules and the lexicon in one table."""
        self.check_weights()
        lexical: dict[Rule, float] = {
            (tag, (Word(word),)): weight for (tag, word), weight in self.lexicon.items()
        }
        return self.rules | lexical

    def in_typed_order(self) -> dict[Rule, float]:
        """The `productions`, with a lexicon entry where its file has it among the rules."""
        productions = self.productions()
        return {
            rule: productions[rule] for rule in self._order if rule in productions
        } | productions

    def with_start(self, start: str) -> "Grammar":
        """The grammar with another start symbol, and its rules still in their typed order."""
        grammar = self._replace(start=start)
        grammar._order = self._order
        return grammar

    def check_weights(self) -> None:
        """InputError unless all weights are finite and at least 0, as those from a file are."""
        for table in (self.rules, self.lexicon):
            if min(table.values(), default=0) >= 0 and sum(table.values()) < math.inf:
                continue
            for (parent, below), weight in table.items():
                if cause := weight_fault(weight):
                    children = (Word(below),) if isinstance(below, str) else below
                    raise InputError(cause, f"`{show_rule(parent, children)}`")

    @classmethod
    def of_productions(cls, productions: dict[Rule, float], start: str | None = None) -> "Grammar":
        """The reverse of `productions`."""
        grammar = cls({}, {}, start)
        grammar._order = tuple(productions)
        for (parent, children), weight in productions.items():
            if len(children) == 1 and isinstance(children[0], Word) and not is_helper(parent):
                grammar.lexicon[parent, children[0].text] = weight
            else:
                grammar.rules[parent, children] = weight
        return grammar


def weight_fault(weight: float) -> str:
    """What is wrong with a weight, if anything."""
    if weight < 0:
        advice = f"if the weights are logarithms, name their base, as in {option('log_weights', 2)}"
        return f"the weight {weight:g} is negative; {advice}"
    if weight == math.inf:
        return "the weight is too large for a double"
    return "expected a weight, but found 'nan'" if math.isnan(weight) else ""


def helper_label(parent: str, number: int) -> str:
    """`NP…1`, for the rest of a rule with repeated parts. No tree shows such a symbol."""
    return f"{parent}{HELPER_MARK}{number}"


def is_helper(label: str) -> bool:
    """Whether `helper_label` made a label."""
    return HELPER_MARK in label and label.rpartition(HELPER_MARK)[2].isdigit()


def show_child(child: Child) -> str:
    """`NP`, `'gave'` or `/[0-9]+/`, for a message."""
    if isinstance(child, Pattern):
        return f"/{child.regex}/" + "i" * child.ignores_case
    return repr(child.text) if isinstance(child, Word) else child


def show_rule(parent: str, children: tuple[Child, ...]) -> str:
    """`VP -> 'gave' NP NP`, for a message."""
    return " ".join([parent, "->", *map(show_child, children)])
