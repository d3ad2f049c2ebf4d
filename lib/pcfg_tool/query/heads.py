"""Head rules, applied to a tree's numbered nodes."""

from collections.abc import Iterator
from functools import lru_cache

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.phrases import Phrase
from pcfg_tool.memo import Memo
from pcfg_tool.query.nodes_kernel import Index, Nodes
from pcfg_tool.trees import Tree

_MOST_REMEMBERED = 100_000


def mark_heads(rules: HeadRules, index: Index) -> None:
    """Mark the nodes that head their parents. Where the rules name no child, it is the first."""
    if index.head_rules is not rules:
        heads = (
            heads_by_labels(index, rules) if rules.is_literal else index.of(_heads(index, rules))
        )
        index.set_heads(heads, rules)


def heads_by_labels(index: Index, rules: HeadRules) -> Nodes:
    """The head children, quickly, where an empty element may be one and no function is guessed."""
    return index.chosen_children(_choices(rules))


@lru_cache(4)
def _choices(rules: HeadRules) -> Memo[bytes, int]:
    """The place of the head child in each production."""

    def place(production: bytes) -> int:
        labels = production.decode(errors="surrogatepass").split("\n")
        parent, *children = [Phrase(label, None) for label in labels]
        for phrase in (parent, *children):
            phrase.category = rules.category(phrase.category)
        parent.children = children
        return children.index(rules.head(parent))

    return Memo(place, _MOST_REMEMBERED)


def _heads(index: Index, rules: HeadRules) -> Iterator[int]:
    from pcfg_tool.dependency.heads import find_heads

    number = 0
    for node, phrase in find_heads(index.tree, rules):
        parent = phrase.parent
        is_first = index.parent(number) == number - 1
        if parent and (parent.head is phrase if parent.children else is_first):
            yield number
        if isinstance(node, Tree) and node.is_preterminal:
            number += 1
            yield number
        number += 1
