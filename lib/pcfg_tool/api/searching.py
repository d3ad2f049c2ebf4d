"""Search trees with a Tregex pattern."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.api.arguments import Path, all_trees
from pcfg_tool.api.views import head_rules
from pcfg_tool.query.library import known_pattern
from pcfg_tool.query.nodes_kernel import index_of
from pcfg_tool.query.search import Pattern
from pcfg_tool.trees import Tree


class _Found(NamedTuple):
    node: Tree | str
    names: dict[str, Tree | str]
    tree: Tree


class Found(_Found):
    """A matching node, the nodes that its first match names, and its tree. A leaf is its word.

    Beside that tuple, it has `tree_number`, from 0; the node's `span`, as a slice of
    `tree.words()`; and the `spans` of the names.
    """

    tree_number: int
    span: tuple[int, int]
    spans: dict[str, tuple[int, int]]


def grep(
    pattern: str,
    trees: Iterable[Tree],
    *,
    ignore_case: bool = False,
    heads: Path = "syntactic",
    known: bool = False,
) -> Iterator[Found]:
    """The nodes that `pcfg_tool grep` prints. A bad pattern raises InputError at once.

    With `known`, `pattern` is the name of a bundled one, such as "passive".
    """
    if not isinstance(pattern, str):
        raise TypeError(f"expected a pattern first, not {type(pattern).__name__}")
    rules = head_rules(heads)
    read = known_pattern(pattern).pattern(rules) if known else Pattern(pattern, rules, ignore_case)
    return _found(read, all_trees(trees))


def _found(pattern: Pattern, trees: Iterable[Tree]) -> Iterator[Found]:
    for tree_number, tree in enumerate(trees):
        index = index_of(tree)
        for number, names in pattern.first_names(index).items():
            named = {name: index.item(node) for name, node in names.items()}
            found = Found(index.item(number), named, tree)
            found.tree_number, found.span = tree_number, index.span(number)
            found.spans = {name: index.span(node) for name, node in names.items()}
            yield found
