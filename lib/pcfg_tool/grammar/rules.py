"""A weighted context-free grammar, as plain data."""

from typing import NamedTuple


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


class Grammar(NamedTuple):
    """Weights by rule. `lexicon` has the rules whose only child is a word, as (tag, word).

    Only a hand-written grammar has a start symbol of its own, empty rules, or words in `rules`.
    """

    rules: dict[Rule, float]
    lexicon: dict[Entry, float]
    start: str | None = None

    def productions(self) -> dict[Rule, float]:
        """The rules and the lexicon in one table."""
        lexical: dict[Rule, float] = {
            (tag, (Word(word),)): weight for (tag, word), weight in self.lexicon.items()
        }
        return self.rules | lexical

    @classmethod
    def of_productions(cls, productions: dict[Rule, float], start: str | None = None) -> "Grammar":
        """The reverse of `productions`."""
        grammar = cls({}, {}, start)
        for (parent, children), weight in productions.items():
            if len(children) == 1 and isinstance(children[0], Word):
                grammar.lexicon[parent, children[0].text] = weight
            else:
                grammar.rules[parent, children] = weight
        return grammar


def show_child(child: Child) -> str:
    """`NP`, `'gave'` or `/[0-9]+/`, for a message."""
    if isinstance(child, Pattern):
        return f"/{child.regex}/" + "i" * child.ignores_case
    return repr(child.text) if isinstance(child, Word) else child


def show_rule(parent: str, children: tuple[Child, ...]) -> str:
    """`VP -> 'gave' NP NP`, for a message."""
    return " ".join([parent, "->", *map(show_child, children)])
