"""The text of a tree's nodes: as it was typed where that is known, and else its tokens."""

from bisect import bisect_left
from typing import NamedTuple

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.phrases import split_label
from pcfg_tool.query.heads import mark_heads
from pcfg_tool.query.nodes_kernel import Axis, Index
from pcfg_tool.trees.records import Origin
from pcfg_tool.trees.sentences import EMPTY_TAG, as_written


class Excerpt(NamedTuple):
    """A node's text, with the rest of its sentence. Only typed text has offsets."""

    start: int | None
    end: int | None
    left: str
    text: str
    right: str


class Excerpts:
    """One tree's. Empty elements are shown only for a node that has nothing else."""

    def __init__(self, index: Index, origin: Origin, rules: HeadRules) -> None:
        self._index, self._origin, self._rules = index, origin, rules
        self._spoken = [leaf for leaf in index.leaves() if self._tag(leaf) != EMPTY_TAG]
        self._places = [index.span(leaf)[0] for leaf in self._spoken]
        self._words = [as_written(index.label(leaf)) for leaf in self._spoken]
        self._tokens = origin.tokens if len(origin.tokens) == len(self._spoken) else ()

    def of(self, node: int) -> Excerpt:
        """A node in its sentence."""
        first, last = (bisect_left(self._places, gap) for gap in self._index.span(node))
        origin, words = self._origin, self._words
        if tokens := self._tokens[first:last]:
            start, end = min(token.start for token in tokens), max(token.end for token in tokens)
            left, right = origin.between(0, start), origin.between(end, 1 << 62)
            return Excerpt(start, end, left.strip(), origin.between(start, end), right.strip())
        text = " ".join(words[first:last] or self._index.words(node))
        return Excerpt(None, None, " ".join(words[:first]), text, " ".join(words[last:]))

    def lemma(self, node: int) -> str:
        """The lemma of a node's head word."""
        from pcfg_tool.dependency.lemmas import lemma

        index = self._index
        first, last = index.span(node)
        if last - first > 1:
            mark_heads(self._rules, index)
            below = index.of([node]).step(Axis.HEAD, 0, False, index.everything())
            first, _ = index.span(max(below, default=node))
        at = bisect_left(self._places, first)
        if self._places[at : at + 1] != [first]:
            return ""
        typed = self._tokens and self._tokens[at].lemma
        return typed or lemma(self._words[at], split_label(self._tag(self._spoken[at]))[0])

    def _tag(self, leaf: int) -> str:
        return self._index.label(max(self._index.parent(leaf), 0))
