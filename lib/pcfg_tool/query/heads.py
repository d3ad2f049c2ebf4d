"""Head rules, applied to a tree's numbered nodes."""

from collections.abc import Iterator

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.query.nodes_kernel import Index
from pcfg_tool.trees import Tree


def head_children(index: Index, rules: HeadRules) -> Iterator[int]:
    """The nodes that head their parents. Where the rules name no child, it is the first."""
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
