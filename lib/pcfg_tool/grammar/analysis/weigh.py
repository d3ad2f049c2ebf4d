"""The weight of a given tree under a grammar."""

import math
import unicodedata
from itertools import count

from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.rules import Child, Grammar, Word, show_rule
from pcfg_tool.grammar.tables import Tables
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import composed
from pcfg_tool.trees.sentences import EMPTY_TAG, escape
from pcfg_tool.trees.unknown import StandIn


class MissingRule(Exception):
    """A tree uses a rule that the grammar lacks. The message is that rule."""


class Scales:
    """Weighs trees. Words are looked up as the parser looks them up."""

    def __init__(self, grammar: Grammar, tables: Tables, stand_in: StandIn | None = None) -> None:
        self._tables = tables
        self._lookup = Lookup(tables, stand_in)
        self._rules = {
            (_as_in_tree(parent), tuple(map(_as_in_tree, children))): weight
            for (parent, children), weight in grammar.rules.items()
        }

    def log_weight(self, tree: Tree) -> float:
        """The natural logarithm of the product of the tree's rules."""
        positions = count()
        logs = []
        waiting: list[Tree | str] = [tree]
        while waiting:
            node = waiting.pop()
            if isinstance(node, str):
                next(positions)
                continue
            children = tuple(Word(c) if isinstance(c, str) else c.label for c in node.children)
            label = composed(node.label)
            if children == (EMPTY_TAG,) and (label, ()) in self._rules:
                weight = self._rules[label, ()]
            elif node.is_preterminal:
                weight = self._entry(label, str(node.children[0]), next(positions))
            else:
                weight = self._rules.get((label, tuple(map(_as_in_tree, children))), 0)
                waiting += reversed(node.children)
            if not weight:
                raise MissingRule(show_rule(node.label, children))
            logs.append(math.log(weight))
        return math.fsum(logs)

    def _entry(self, tag: str, word: str, position: int) -> float:
        tags = self._lookup.tags(word, position)
        return sum(
            weight for symbol, weight in tags if _as_in_tree(self._tables.label(symbol)) == tag
        )


def _as_in_tree(child: Child) -> Child:
    if isinstance(child, str):
        return composed(escape(child))
    if isinstance(child, Word):
        return Word(unicodedata.normalize("NFC", escape(child.text)))
    return child
