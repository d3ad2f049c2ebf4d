"""Find the nodes of a tree that match a pattern."""

import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.query.conditions import Bindings, Trial
from pcfg_tool.query.heads import mark_heads
from pcfg_tool.query.nodes_kernel import Index, Nodes
from pcfg_tool.query.notation import PatternReader
from pcfg_tool.trees.clean import composed

UNNAMED = -1


class Pattern:
    """A pattern, ready for any number of trees. Nodes are known by their numbers in an `Index`."""

    def __init__(
        self,
        text: str,
        head_rules: HeadRules,
        ignores_case: bool = False,
        file: str | None = None,
        warn: Callable[[str], None] = warnings.warn,
    ) -> None:
        read = PatternReader(composed(text), ignores_case, file, warn)
        self.names = list(read.names)
        self.variables, self.lines = read.variables, read.lines
        self._condition, self._awaited = read.condition, read.awaited
        self._head_rules, self._mark_heads = head_rules, partial(mark_heads, head_rules)
        self._filter = read.condition.filter() if read.is_plain else None

    def nodes(self, index: Index) -> Nodes:
        """The set of the nodes at which the pattern holds."""
        if self._filter:
            return self._filter.matches(index, self._mark_heads)
        trial = Trial(index, self._awaited, self._head_rules)
        return self._condition.narrow(index.everything(), {}, trial)

    def matches(self, index: Index) -> list[int]:
        """The nodes at which the pattern holds, in the tree's order."""
        return list(self.nodes(index))

    def named(self, index: Index, names: Sequence[str]) -> dict[tuple[int, ...], int]:
        """Each way to give some names to nodes, with the first node that matches in that way.

        A name that a match does not give has UNNAMED, and a match that gives none is left out.
        """
        trial = Trial(index, self._awaited | dict.fromkeys(names, sys.maxsize), self._head_rules)
        found: dict[tuple[int, ...], int] = {}
        for bindings, nodes in self._condition.ways(self.nodes(index), {}, trial):
            named = tuple(int(bindings.get(name, UNNAMED)) for name in names)
            found[named] = min(found.get(named, index.size), *nodes)
        found.pop((UNNAMED,) * len(names), None)
        return found

    def first_match(self, index: Index) -> Bindings | None:
        """The names and variables of the match that Tregex finds first, if there is any."""
        if not (nodes := self.nodes(index)):
            return None
        trial = Trial(index, self._awaited, self._head_rules)
        return next(self._condition.in_order(next(iter(nodes)), {}, trial), None)

    def first_names(self, index: Index) -> dict[int, dict[str, int]]:
        """For each matching node, the named nodes of the way that comes first in the tree."""
        left = self.nodes(index)
        if not (left and self.names):
            return {number: {} for number in left}
        trial = Trial(index, self._awaited, self._head_rules, wanted=self.names)
        found: dict[int, dict[str, int]] = {}
        for bindings, nodes in self._condition.ways(left, {}, trial):
            names = {name: int(bindings[name]) for name in self.names if name in bindings}
            found |= dict.fromkeys(nodes & left, names)
            if not (left := left - nodes):
                break
        return dict(sorted(found.items()))
