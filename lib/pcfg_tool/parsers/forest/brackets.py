"""Phrases that a user asks for: what they leave to the coarse pass, and a tree that has them."""

from array import array
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from pcfg_tool.parsers.forest.rules import NONE, Rules
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS

ANY_LABEL = "X"  # for a bracket without one, where the grammar has no phrase to offer


class Bracket(NamedTuple):
    """A phrase from one fencepost to another. Brackets come in the order in which they open."""

    label: str  # empty for any
    start: int
    end: int


class Forced(NamedTuple):
    """Spans that must be phrases, as the coarse pass takes them."""

    spans: "array[int]"  # each one's start and end
    masks: bytes  # for each, whether it allows each rule; then each phrase, with no rule over it


def by_span(brackets: Sequence[Bracket]) -> dict[tuple[int, int], tuple[str, ...]]:
    """The labels asked for over each span, from the top down."""
    labels: dict[tuple[int, int], tuple[str, ...]] = {}
    for label, start, end in brackets:
        labels[start, end] = (*labels.get((start, end), ()), label)
    return labels


def crossing(brackets: Sequence[Bracket], length: int) -> list[tuple[int, int]]:
    """The spans that no tree with these phrases has."""
    return [
        (outer, inner) if outer < inner else (inner, outer)
        for start, end in by_span(brackets)
        for inner in range(start + 1, end)
        for outer in (*range(start), *range(end + 1, length + 1))
    ]


def _missing(wanted: Sequence[str], chain: Sequence[str], is_top: bool) -> int:
    """How many of the labels wanted, from the top, must be put over a chain of labels."""
    for count in range(len(wanted)):
        rest = iter(chain)
        is_there = all(any(label in ("", own) for own in rest) for label in wanted[count:])
        if is_there and (count or not is_top or wanted[0] in ("", chain[0])):
            return count
    return len(wanted)


class Forcer:
    """Holds a grammar's trees to brackets. Those around a whole sentence go under its root."""

    def __init__(self, model: Rules) -> None:
        self._model = model
        self._mask = lru_cache(256)(self._find_mask)

    def forced(self, brackets: Sequence[Bracket], length: int, is_strict: bool) -> Forced:
        """Unless it is strict, a span only has to be in the binarised tree."""
        labels = by_span(brackets)
        masks = [self._mask(own * is_strict, span == (0, length)) for span, own in labels.items()]
        if not is_strict:  # a word needs no rule over it
            masks = [mask for (start, end), mask in zip(labels, masks) if end > start + 1]
            labels = {(start, end): () for start, end in labels if end > start + 1}
        return Forced(array("i", [place for span in labels for place in span]), b"".join(masks))

    def imposed(self, tree: Tree, brackets: Sequence[Bracket]) -> Tree:
        """A tree that no bracket crosses, with those phrases added that it lacks."""
        for (start, end), labels in by_span(brackets).items():
            tree = self._with_phrase(tree, labels, start, end)
        return tree

    def _with_phrase(self, tree: Tree, wanted: tuple[str, ...], start: int, end: int) -> Tree:
        spans = tree.spans()
        chain = [n for n, *span in spans if span == [start, end] and not n.is_preterminal]
        if (is_top := (start, end) == spans[0][1:]) and tree.label in ROOT_LABELS:
            chain, wanted = chain[1:], wanted[wanted[0] == tree.label :]
        if not (count := _missing(wanted, [node.label for node in chain], is_top)):
            return tree
        around = [(node, first) for node, first, last in spans if first <= start and end <= last]
        path = [each for each in around if not each[0].is_preterminal][: -len(chain) or None]
        parent, place = path.pop() if path else (Tree("", [tree]), 0)
        parts: list[list[Tree | str]] = [[], [], []]
        for child in parent.children:
            parts[(place >= start) + (place >= end)].append(child)
            place += len(child.words())  # type: ignore[union-attr]
        before, inside, after = parts
        for label in reversed(wanted[:count]):
            inside = [Tree(label or ANY_LABEL, inside)]
        new = Tree(parent.label, [*before, *inside, *after])
        for above, _ in reversed(path):
            new, parent = Tree(above.label, [new if c is parent else c for c in above]), above
        return new if new.label else new.children[0]  # type: ignore[return-value]

    def _find_mask(self, wanted: tuple[str, ...], is_top: bool) -> bytes:
        model, rules = self._model, self._model.rules.cast("i")
        labels = model.labels[: model.first_tag]

        def allows(*chain: str) -> bool:
            shown, own = list(filter(None, chain)), wanted
            if is_top and shown and shown[0] in ROOT_LABELS:
                shown, own = shown[1:], wanted[wanted[:1] == (shown[0],) :]
            return not _missing(own, shown, is_top)

        unary = [
            left == NONE
            and allows(labels[parent], *model.chains.get(rule, ()), *labels[at : at + 1])
            for rule, (parent, left, at) in enumerate(zip(rules[::3], rules[1::3], rules[2::3]))
        ]
        return bytes([*unary, *map(allows, labels)])
