"""The weight of a given tree under a grammar."""

import math
import unicodedata
from itertools import count

from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.rules import Child, Grammar, Word, is_helper, show_rule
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
        # By parent: each rule that ends in a helper, as its other children, that and its weight.
        self._open_rules: dict[Child, list[tuple[tuple[Child, ...], Child, float]]] = {}
        for (parent, children), weight in self._rules.items():
            if children[1:] and isinstance(last := children[-1], str) and is_helper(last):
                self._open_rules.setdefault(parent, []).append((children[:-1], last, weight))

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
                weight = self._rule(label, tuple(map(_as_in_tree, children)))
                waiting += reversed(node.children)
            if not weight:
                raise MissingRule(show_rule(node.label, children))
            logs.append(math.log(weight))
        return math.fsum(logs)

    def _rule(self, parent: str, children: tuple[Child, ...]) -> float:
        """The weight of a row of children, which repeated parts derive through helpers."""
        total = 0.0
        waiting: list[tuple[Child, tuple[Child, ...], float]] = [(parent, children, 1.0)]
        for symbol, rest, so_far in waiting:
            total += so_far * self._rules.get((symbol, rest), 0)
            for first, helper, weight in self._open_rules.get(symbol, ()):
                if rest[: len(first)] == first:
                    waiting.append((helper, rest[len(first) :], so_far * weight))
        return total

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
