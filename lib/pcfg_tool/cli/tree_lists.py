"""Read the lists of trees that `parse -k K --tsv` prints."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.errors import InputError, quoted
from pcfg_tool.parsers.base import Parse
from pcfg_tool.trees.sentences import BLANK


class TreeList(NamedTuple):
    """A sentence's trees, by their ranks. A blank line has none."""

    number: str
    parses: dict[str, Parse]


def tree_lists(trees: TreeInput) -> Iterator[TreeList]:
    """Each list, once the next one begins: with another number, or with a rank that it has."""
    latest, words = None, []
    for tree in trees:
        number, rank, weight = ("", "", "") if tree is BLANK else _columns(trees)
        if latest and (number != latest.number or rank in latest.parses or tree.is_noparse):
            yield latest
            latest = None
        if tree is BLANK or tree.is_noparse:
            yield TreeList(number, {} if tree is BLANK else {rank: Parse(tree, -math.inf)})
            continue
        if not latest:
            latest, words = TreeList(number, {}), tree.words()
        elif tree.words() != words:
            raise InputError(f"this tree has other words than the first one for sentence {number}")
        latest.parses[rank] = Parse(tree, _log_weight(weight))
    if latest:
        yield latest


def _columns(trees: TreeInput) -> list[str]:
    if "\t" not in trees.record.columns:
        cause = "expected a number, a rank and a weight before the tree, between tabs"
        raise InputError(f"{cause}, as `pcfg_tool parse -k 50 --tsv` prints them")
    return trees.record.columns.split("\t")[:3]


def _log_weight(text: str) -> float:
    try:
        if math.isfinite(weight := float(text.replace(",", "."))):
            return weight
    except ValueError:
        pass
    raise InputError(f"expected the logarithm of a weight, but found {quoted(text)}")
