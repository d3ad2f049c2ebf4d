"""How much to train: the settings that suit a treebank's size."""

from math import log2
from typing import NamedTuple

_TINY, _SMALL, _MEDIUM, _LARGE = 5_000, 12_000, 50_000, 110_000  # treebanks, in words


class Design(NamedTuple):
    """A network's sizes, which are multiples of 32, and how it is trained."""

    embedding: int
    state: int  # of each direction
    layers: int
    hidden: int  # of a span
    epochs: int
    dropout: float
    rate: float  # of learning, at its peak; it then falls evenly to nothing


class Plan(NamedTuple):
    """With the trees, this decides every bit of a model."""

    rounds: int
    grammars: int
    networks: int
    design: Design
    effort: int = 1  # a factor on the passes of EM
    seed: int = 0

    @property
    def stages(self) -> int:
        """The rounds; without any, the networks still need one."""
        return max(self.rounds, 1)


def plan_for(tokens: int, best: bool = False) -> Plan:
    """The default plan for a treebank of so many words, or the most accurate one."""
    rounds = 3 + sum(tokens > size for size in (_TINY, _SMALL, _MEDIUM))
    # A smaller treebank gains more from further passes and grammars, and they cost it less.
    epochs = min(max(round(4 * (180_000 / tokens) ** 0.75), 3), 40) * (2 if best else 1)
    effort = 2 if best or tokens <= _LARGE else 1
    small = Design(64, 64, 1, 128, epochs, _dropout(epochs), 1e-2)
    if tokens <= _MEDIUM:
        return Plan(rounds, 10, 5, small, effort) if best else Plan(rounds, 3, 1, small, effort)
    large = small._replace(state=128, layers=2, hidden=192, rate=6e-3)
    return Plan(rounds, 5, 2, large, effort) if best else Plan(rounds, 2, 1, small, effort)


def _dropout(epochs: int) -> float:
    """The more often a network sees a tree, the more of it is hidden."""
    return min(round(0.12 * log2(epochs) - 0.1, 2), 0.45)
