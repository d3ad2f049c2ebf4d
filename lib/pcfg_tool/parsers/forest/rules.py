"""What the coarse pass takes: a grammar with at most two children to a rule, and a sentence."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

NONE = -1  # the left child of a unary rule


class Rules(Protocol):
    """A model's unsplit grammar.

    Symbols are numbered: first the one above every tree's root, then phrases, then tags. A rule has
    two children, or a right one alone; a chain of unary rules in a tree is one rule here.
    """

    root: str  # the usual label at the top of a tree
    labels: list[str]  # for each symbol; empty for those that trees do not show
    rules: memoryview  # int32: parent, left and right
    weights: memoryview  # float32

    @property
    def first_tag(self) -> int:
        """The number of the first symbol that is a tag."""

    @property
    def chains(self) -> Mapping[int, Sequence[str]]:
        """The labels inside each unary rule, from the top down."""


def rules_fit(model: Rules) -> bool:
    """Whether a stored grammar keeps the kernels within their bounds."""
    if not 0 < len(model.rules) == 3 * len(model.weights) or len(model.weights) % 4:
        return False
    rules, weights, symbols = model.rules.cast("i"), model.weights.cast("f"), len(model.labels)
    parents, lefts, rights = (rules[at::3].tolist() for at in range(3))
    return (
        0 <= min(parents) <= max(parents) < model.first_tag
        and NONE <= min(lefts) <= max(lefts) < symbols
        and 0 < min(rights) <= max(rights) < symbols
        and all(0 < weight <= 1 for weight in weights)
    )


class Evidence(NamedTuple):
    """A sentence as the kernels take it. A reading is a word under one of its tags."""

    firsts: "array[int]"  # where each word's readings start, the likeliest first; and their end
    tags: "array[int]"  # as symbols
    weights: "array[float]"
    entries: "array[int]"  # in the model's lexicon
    # A network's, if there is one: for each open span, a row of odds for each layer of the chart.
    odds: Any = None
    spans: "array[int] | None" = None  # each one's number among the open ones, or -1
