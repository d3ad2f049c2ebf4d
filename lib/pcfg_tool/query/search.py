"""Find the nodes of a tree that match a pattern."""

import sys
import warnings
from collections.abc import Callable

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.query.conditions import Trial
from pcfg_tool.query.nodes_kernel import Index
from pcfg_tool.query.notation import PatternReader
from pcfg_tool.trees.clean import composed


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
        self._condition, self._awaited = read.condition, read.awaited
        self._head_rules = head_rules

    def matches(self, index: Index) -> list[int]:
        """The nodes at which the pattern holds, in the tree's order."""
        trial = Trial(index, self._awaited, self._head_rules)
        return list(self._condition.narrow(index.everything(), {}, trial))

    def named(self, index: Index, name: str) -> list[int]:
        """The nodes that get a name in some match, in the tree's order."""
        trial = Trial(index, self._awaited | {name: sys.maxsize}, self._head_rules)
        ways = self._condition.ways(index.everything(), {}, trial)
        return sorted({int(bindings[name]) for bindings, _ in ways if name in bindings})

    def first_names(self, index: Index) -> dict[int, dict[str, int]]:
        """For each matching node, the named nodes in the first way that is found."""
        trial = Trial(index, dict.fromkeys(self.names, -1) | self._awaited, self._head_rules)
        found: dict[int, dict[str, int]] = {}
        for bindings, nodes in self._condition.ways(index.everything(), {}, trial):
            names = {name: int(bindings[name]) for name in self.names if name in bindings}
            for number in nodes:
                found.setdefault(number, names)
        return dict(sorted(found.items()))
