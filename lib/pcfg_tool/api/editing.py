"""Edit trees with a Tregex pattern and Tsurgeon's operations."""

import warnings
from collections.abc import Iterable, Iterator

from pcfg_tool.api.arguments import Path, all_trees
from pcfg_tool.api.views import head_rules
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.query.editing.rules import Rule, edited
from pcfg_tool.query.editing.scripts import read_script, typed_edit
from pcfg_tool.query.nodes_kernel import index_of
from pcfg_tool.trees import Tree

_USAGE = "call edit(pattern, operations, trees) or edit(script=path, trees=trees)"


def edit(
    pattern: str | None = None,
    operations: str | Iterable[str] = (),
    trees: Iterable[Tree] | None = None,
    *,
    script: Path | None = None,
    heads: Path = "collins",
) -> Iterator[Tree]:
    """The trees that `pcfg_tool edit` prints; those given stay as they are.

    Give a pattern with one operation or several, or the path of a `script`. A bad one raises
    InputError at once.
    """
    texts = [operations] if isinstance(operations, str) else list(operations)
    if trees is None or not all(isinstance(text, str) for text in texts):
        raise TypeError(_USAGE)
    if script is not None and pattern is None and not texts:
        edits = read_script(Source(script))
    elif script is None and isinstance(pattern, str):
        edits = [typed_edit(pattern, texts)]
    else:
        raise TypeError(_USAGE)
    table = head_rules(heads)
    return _edited([Rule(*one, table, warnings.warn) for one in edits], all_trees(trees))


def _edited(rules: list[Rule], trees: Iterable[Tree]) -> Iterator[Tree]:
    for number, tree in enumerate(trees, 1):
        try:
            result = edited(index_of(tree), rules)
        except InputError as error:
            raise InputError(error.cause, f"tree {number}") from None
        if result is not None:
            yield result.tree
