"""Sentences of word/TAG tokens, for a plain grammar. Any search sees each token as one word.

A tag names a symbol. Or it names a terminal, as N does in a grammar that ends at `NP -> N`.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.tables import Tables, Tags
from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.chart.cyk import Expected
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.tagged import TagReader
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import original_label
from pcfg_tool.trees.clean import rebuilt
from pcfg_tool.trees.unknown import STAND_INS


class TaggedLookup(Lookup):
    """Gives a word its tag alone: with the lexicon's weight if it has one, and else with 1."""

    def __init__(self, tables: Tables, options: ParseOptions) -> None:
        super().__init__(tables, STAND_INS[options.unknown], options.ignore_case)
        self._symbols: dict[str, list[int]] = {}
        lexical = set(tables.entry_tags)
        for label, symbol in tables.symbols().items():
            self._symbols.setdefault(label, []).append(symbol)
            if symbol in lexical:  # N also names N^<NP> and N[NUM=sg]
                for name in {original_label(label) or label, label.partition("[")[0]} - {label}:
                    self._symbols.setdefault(name, []).append(symbol)
        self._reader = TagReader(lambda tag: tag in self._symbols or tables.tags(tag), options.warn)

    def tags(self, word: str, position: int) -> Tags:
        """The symbols over a word/TAG token, with their weights."""
        word, tag = self._reader.split(word)
        if symbols := self._symbols.get(tag):
            listed = tuple(entry for entry in super().tags(word, position) if entry[0] in symbols)
            return listed or tuple((symbol, 1.0) for symbol in symbols)
        return self._tables.tags(tag) or super().tags(word, position)

    def remedy(self, unknown: Sequence[str]) -> str:
        """What may help with tokens of which neither the word nor the tag is known."""
        return super().remedy([self._reader.split(token)[0] for token in unknown])

    def leaf(self, token: str) -> Tree | str:
        """What a tree shows in a token's place: its word, under its tag if that is a terminal."""
        word, tag = self._reader.split(token)
        return Tree(tag, [word]) if tag not in self._symbols and self._tables.tags(tag) else word


class TaggedGrammarParser:
    """A grammar's parser whose lookup is a TaggedLookup. Its trees have words, not tokens."""

    def __init__(self, parser: Any, lookup: TaggedLookup) -> None:
        self._parser, self._lookup = parser, lookup

    def __getattr__(self, name: str) -> Any:
        return getattr(self._parser, name)

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees over the tokens' tags."""
        return with_leaves(self._parser.parses(words, count), words, self._lookup.leaf)


class TaggedSums(Sums):
    """Sums in which a symbol over a terminal tag counts as the phrase that the tree shows."""

    def posteriors(self, words: Sequence[str], least: float | None) -> tuple[float, list[Expected]]:
        """The logarithm of all trees' total weight, and the items that they are likely to hold."""
        total, items = super().posteriors(words, least)
        lookup = self.workspace.lookup
        assert isinstance(lookup, TaggedLookup)
        is_phrase = [isinstance(lookup.leaf(token), Tree) for token in words]
        return total, [(*item[:5], 0.0) if is_phrase[item[0]] else item for item in items]


def with_leaves(
    parses: Iterator[Parse], tokens: Sequence[str], leaf: Callable[[str], Tree | str]
) -> Iterator[Parse]:
    """The parses, with `leaf(token)` in the place of each of a sentence's tokens."""
    leaves: dict[Tree | str, Tree | str] = {token: leaf(token) for token in tokens}

    def changed(node: Tree, children: list[Tree | str]) -> Tree:
        return Tree(node.label, [leaves.get(c, c) if isinstance(c, str) else c for c in children])

    for tree, log_weight in parses:
        yield Parse(rebuilt(tree, changed) or tree, log_weight)
