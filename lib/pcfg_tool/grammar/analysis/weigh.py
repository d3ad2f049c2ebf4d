"""The weight of a given tree under a grammar."""

import math
import unicodedata
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from pcfg_tool.grammar.conventions import show_weight
from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.rules import MOST_LINKS, Child, Grammar, Rule, Word, is_helper, show_rule
from pcfg_tool.grammar.tables import Tables
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import composed
from pcfg_tool.trees.sentences import EMPTY_TAG, escape, unescape
from pcfg_tool.trees.unknown import StandIn


class MissingRule(Exception):
    """A tree uses a rule that the grammar lacks. The message is that rule."""


class Factor(NamedTuple):
    """A node, its rule, and the natural logarithm of that rule's weight: -inf if there is none."""

    node: Tree
    rule: Rule
    log_weight: float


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
            if children and isinstance(last := children[-1], str) and is_helper(last):
                self._open_rules.setdefault(parent, []).append((children[:-1], last, weight))

    def log_weight(self, tree: Tree) -> float:
        """The natural logarithm of the product of the tree's rules; MissingRule if one is 0."""
        logs = []
        for factor in self.factors(tree):
            if factor.log_weight == -math.inf:
                raise MissingRule(unescape(show_rule(*factor.rule)))
            logs.append(factor.log_weight)
        return math.fsum(logs)

    def explanation(self, tree: Tree, base: float | None = None, linear: bool = False) -> str:
        """The product of a tree's weights written out, or with a `base` their logarithms' sum."""
        logs = [factor.log_weight for factor in self.factors(tree)]
        adds = base is not None and not linear
        *weights, total = (show_weight(log, base, not adds) for log in [*logs, math.fsum(logs)])
        terms = [f"({term})" if at and term[0] == "-" else term for at, term in enumerate(weights)]
        return f"{(' + ' if adds else ' · ').join(terms)} = {total}"

    def factors(self, tree: Tree) -> Iterator[Factor]:
        """The rule of each node but an empty rule's -NONE-, in a leftmost derivation's order."""
        positions = count()
        waiting: list[Tree | str] = [tree]
        while waiting:
            node = waiting.pop()
            if isinstance(node, str):
                next(positions)
                continue
            children = tuple(Word(c) if isinstance(c, str) else c.label for c in node.children)
            label = composed(node.label)
            if children == (EMPTY_TAG,) and (log_weight := self._rule(label, ())) > -math.inf:
                children = ()
            elif node.is_preterminal:
                weight = self._entry(label, str(node.children[0]), next(positions))
                spelled = tuple(map(_as_in_tree, children))
                log_weight = math.log(weight) if weight else self._rule(label, spelled)
            else:
                log_weight = self._rule(label, tuple(map(_as_in_tree, children)))
                waiting += reversed(node.children)
            yield Factor(node, (node.label, children), log_weight)

    def _rule(self, parent: str, children: tuple[Child, ...]) -> float:
        """The log weight of a row of children, which helpers may derive in several steps."""
        longest = len(children) + MOST_LINKS
        ways = []  # the factors of each way to derive it
        waiting: list[tuple[Child, tuple[Child, ...], list[float]]] = [(parent, children, [])]
        for symbol, rest, so_far in waiting:
            if weight := self._rules.get((symbol, rest), 0):
                ways.append([*so_far, weight])
            for first, helper, weight in self._open_rules.get(symbol, ()):
                if weight and rest[: len(first)] == first and len(so_far) <= longest:
                    waiting.append((helper, rest[len(first) :], [*so_far, weight]))
        if 0 < (total := sum(map(math.prod, ways))) < math.inf:
            return math.log(total)
        return max((math.fsum(map(math.log, way)) for way in ways), default=-math.inf)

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
