"""A feature grammar for tokens that are not its words: word/TAG, or words in another case.

Each sentence gets a grammar of its own, whose rules have its tokens in the place of words.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.features.notation import FeatureGrammar, FeatureRule, read_category
from pcfg_tool.grammar.features.structures import NAME, Frozen, unifies
from pcfg_tool.grammar.lookup import folded
from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.tagged import TagReader
from pcfg_tool.parsers.tagged_grammar import with_leaves
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import composed


class FeatureTokens:
    """A word keeps the features of its entries that fit its tag. With none, it has the tag's."""

    def __init__(
        self,
        grammar: FeatureGrammar,
        parser_for: Callable[[FeatureGrammar], Any],
        options: ParseOptions,
    ) -> None:
        parser_for(grammar)  # a fault of the grammar is found before any sentence
        self._grammar, self._parser_for = grammar, parser_for
        self._spelling = folded if options.ignore_case else composed
        parts = [part for rule in grammar.rules for part in rule]
        self._names = set(map(_name, parts))
        self._terminals = {part for part in parts if isinstance(part, str)}
        reader = TagReader(lambda tag: self._category(tag) or tag in self._terminals, options.warn)
        self._split = reader.split if options.tagged else lambda token: (token, "")

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees (None: all); NoParse if there is none."""
        return with_leaves(self._parser(words).parses(words, count), words, self._leaf)

    def count(self, words: Sequence[str]) -> Any:
        """The number of trees, or infinity; NoParse if there is none."""
        return self._parser(words).count(words)

    def _parser(self, tokens: Sequence[str]) -> Any:
        standing_for: dict[Frozen, list[str]] = {}
        entries: list[FeatureRule] = []
        for token in dict.fromkeys(tokens):
            word, tag = self._split(token)
            words = {own for own in self._terminals if self._spelling(own) == self._spelling(word)}
            if category := self._category(tag):
                listed = [
                    rule[0] for rule in self._grammar.rules if len(rule) == 2 and rule[1] in words
                ]
                fitting = [own for own in listed if unifies(own, category)]
                entries += [(own, token) for own in fitting or [category]]
                continue
            for terminal in [tag] if tag in self._terminals else words:
                standing_for.setdefault(terminal, []).append(token)
        rules = [
            changed
            for rule in self._grammar.rules
            for changed in product(*(standing_for.get(part, [part]) for part in rule))
        ]
        return self._parser_for(self._grammar._replace(rules=list(dict.fromkeys(rules + entries))))

    def _category(self, tag: str) -> Frozen | None:
        """What a tag such as N or N[NUM=sg] spells, if the grammar has a category of that name."""
        try:
            category = read_category(tag) if tag else None
        except InputError:
            return None
        return category if category and _name(category) in self._names else None

    def _leaf(self, token: str) -> Tree | str:
        word, tag = self._split(token)
        return Tree(tag, [word]) if tag in self._terminals and not self._category(tag) else word


def _name(category: Frozen) -> Frozen | None:
    return dict(category[1]).get(NAME) if isinstance(category, tuple) else None
