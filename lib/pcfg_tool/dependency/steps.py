"""Rules, each with the nodes that it is applied to, and the plain way to apply them.

A rule is a function of one `Phrase`. It must depend on nothing but what it asks of phrases, and
change nothing but their attributes. That lets `quick` remember what it did, by what it asked.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pcfg_tool.dependency.phrases import Phrase

# Phrases from the top or from the bottom; children that are no heads, from the bottom;
# words from the left; words after their governors.
PARENTS_FIRST, CHILDREN_FIRST, NON_HEADS, WORDS, GOVERNORS_FIRST = range(5)


class Step(NamedTuple):
    """A rule, and the order of the nodes that it gets."""

    order: int
    rule: Callable[[Phrase], None]
    # Saves time: the rule does nothing unless this holds of a child, or of a word's dependent.
    only_with: Callable[[Phrase], bool] | None = None


def apply(steps: Iterable[Step], parents_first: Sequence[Phrase]) -> None:
    """Take a tree's nodes through the steps."""
    phrases = [node for node in parents_first if node.children]
    words = [node for node in parents_first if node.index >= 0]
    for step in steps:
        for node in _in_order(step.order, phrases, words):
            step.rule(node)


def _in_order(order: int, phrases: list[Phrase], words: list[Phrase]) -> list[Phrase]:
    if order in (PARENTS_FIRST, CHILDREN_FIRST):
        return phrases if order == PARENTS_FIRST else phrases[::-1]
    if order == NON_HEADS:
        return [child for own in phrases[::-1] for child in own.children if child is not own.head]
    if order == WORDS:
        return words
    below: dict[Phrase | None, list[Phrase]] = {word: [] for word in (None, *words)}
    for word in words:
        word.dependents = below[word]
        below[word.governor].append(word)
    reached = below[None]
    for word in reached:
        reached += word.dependents
    return reached
