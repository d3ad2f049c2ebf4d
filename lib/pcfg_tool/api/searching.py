"""Search trees with a Tregex pattern."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.api.arguments import Path, all_trees
from pcfg_tool.api.views import head_rules
from pcfg_tool.query.nodes_kernel import index_of
from pcfg_tool.query.search import Pattern
from pcfg_tool.trees import Tree


class Found(NamedTuple):
    """A matching node, the nodes that its first match names, and its tree. A leaf is its word."""

    node: Tree | str
    names: dict[str, Tree | str]
    tree: Tree


def grep(
    pattern: str, trees: Iterable[Tree], *, ignore_case: bool = False, heads: Path = "syntactic"
) -> Iterator[Found]:
    """The nodes that `pcfg_tool grep` prints. A bad pattern raises InputError at once."""
    if not isinstance(pattern, str):
        raise TypeError(f"expected a pattern first, not {type(pattern).__name__}")
    return _found(Pattern(pattern, head_rules(heads), ignore_case), all_trees(trees))


def _found(pattern: Pattern, trees: Iterable[Tree]) -> Iterator[Found]:
    for tree in trees:
        index = index_of(tree)
        for number, names in pattern.first_names(index).items():
            named = {name: index.item(node) for name, node in names.items()}
            yield Found(index.item(number), named, tree)
