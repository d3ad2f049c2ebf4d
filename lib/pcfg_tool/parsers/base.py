"""What every parser offers."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol, runtime_checkable

from pcfg_tool.trees import Tree

MAX_LENGTH = 250
# By kind, where a sentence takes a few seconds. A span model prunes, so its time grows more slowly.
MODEL_LENGTHS = {"latent": 1000, "lexicalised": 300, "reranker": 300}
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


# By (label, first word, past the last word), with labels as they are once a tree is debinarised.
Posteriors = Mapping[tuple[str, int, int], float]


@runtime_checkable
class PosteriorParser(Parser, Protocol):
    """A parser that can also say how likely each phrase is."""

    def parses_and_posteriors(
        self, words: Sequence[str], count: int = 1
    ) -> tuple[list[Parse], Posteriors | None]:
        """What `parses` gives, and the posterior probability of those trees' phrases.

        A phrase that is left out has about 0. None says that this sentence has no posteriors.
        """
        ...
