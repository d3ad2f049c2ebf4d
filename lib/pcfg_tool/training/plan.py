"""How much to train: the settings that suit a treebank's size."""

from typing import NamedTuple


class Design(NamedTuple):
    """A network's sizes, which are multiples of 32, and how it is trained."""

    embedding: int
    state: int  # of each direction
    layers: int
    hidden: int  # of a span
    epochs: int
    dropout: float


class Plan(NamedTuple):
    """With the trees, this decides every bit of a model."""

    rounds: int
    grammars: int
    networks: int
    design: Design
    seed: int = 0


def plan_for(tokens: int, best: bool = False) -> Plan:
    """The default plan for a treebank of so many words, or the most accurate one."""
    epochs = min(60, max(3, round(1700 / tokens**0.5)))
    return Plan(5, 4 if best else 2, 1, Design(64, 64, 2, 128, epochs * (4 if best else 1), 0.2))
