"""What every parser offers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from pcfg_tool.trees import Tree

MAX_LENGTH = 250
MAX_MEMORY = 4 << 30


class Parse(NamedTuple):
    """A tree and the natural logarithm of its weight."""

    tree: Tree
    log_weight: float


class NoParse(Exception):
    """A sentence has no tree. The message says why, and what may help."""


class PastLimit(NoParse):
    """A sentence may have trees, but the search for them would pass a limit."""


class Parser(Protocol):
    """Several threads may use one parser at once."""

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees (None: all), best first; NoParse if there is none.

        `words` is not empty, and spells brackets as -LRB- and -RRB-.
        """
        ...
