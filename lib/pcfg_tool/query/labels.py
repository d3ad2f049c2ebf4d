"""What a pattern says of a node's label: literals, regular expressions and basic categories."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from pcfg_tool.query.nodes_kernel import Nodes, Verdicts
from pcfg_tool.trees.clean import composed

if TYPE_CHECKING:
    from pcfg_tool.regexes import Regex

_MARKS = r"\-=|#^~_\["
_BASIC = re.compile(rf"([{_MARKS}])[^{_MARKS}]+\1[^{_MARKS}]*|.[^{_MARKS}]*", re.DOTALL)
_MOST_REMEMBERED = 100_000


def basic_category(label: str) -> str:
    """A label up to its first annotation.

    >>> [basic_category(label) for label in ("NP-SBJ=2", "VP^<S>", "-NONE-", "-LRB--TMP")]
    ['NP', 'VP', '-NONE-', '-LRB-']
    """
    return found[0] if (found := _BASIC.match(label)) else label


class Reading(NamedTuple):
    """How a label is looked at."""

    is_negated: bool = False
    is_basic: bool = False
    ignores_case: bool = False

    def part(self, label: str) -> str:
        """What counts of a label. How its accents are encoded does not."""
        label = composed(label)
        return basic_category(label) if self.is_basic else label

    def folded(self, text: str) -> str:
        """A text as it is compared with another."""
        return text.casefold() if self.ignores_case else text


class Description:
    """Literals and expressions, of which a label must fit one."""

    def __init__(
        self, literals: Sequence[str], expressions: Sequence["Regex"], reading: Reading
    ) -> None:
        self.expressions, self.reading = expressions, reading
        self._literals = frozenset(map(reading.folded, literals))
        initials = {literal[:1] for literal in literals}
        is_exact = not (expressions or reading.ignores_case or "" in initials)
        self.verdicts = Verdicts(
            lru_cache(_MOST_REMEMBERED)(self._fits),
            initials if is_exact and all(map(str.isascii, initials)) else None,
            reading.is_negated,
        )

    def among(self, nodes: Nodes) -> Nodes:
        """The nodes, of some, whose labels fit."""
        return nodes.labelled(self.verdicts)

    def captured(self, label: str, group: int) -> str | None:
        """What a group of the first expression that fits takes from a label."""
        matches = (expression.search(self.reading.part(label)) for expression in self.expressions)
        text = next((match[group] for match in matches if match), None)
        return text and self.reading.folded(text)

    def _fits(self, label: str) -> bool:
        text = self.reading.part(label)
        is_listed = self.reading.folded(text) in self._literals
        fits = is_listed or any(expression.search(text) for expression in self.expressions)
        return fits != self.reading.is_negated
