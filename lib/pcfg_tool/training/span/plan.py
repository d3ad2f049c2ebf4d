"""How much to train: the settings that suit a treebank's size."""

from math import log2
from typing import NamedTuple

from pcfg_tool.parsers.span.model import Blend
from pcfg_tool.training.neural.learner import Design

_TINY, _SMALL, _MEDIUM, _LARGE = 5_000, 12_000, 50_000, 110_000  # treebanks, in words

TRUSTING = Blend(span_power=0.6, span_limit=20.0, marginal_power=4.0, least_span=1e-3)


class Plan(NamedTuple):
    """With the trees, this decides every bit of a model."""

    rounds: int
    grammars: int
    networks: int
    design: Design
    effort: int = 1  # a factor on the passes of EM
    seed: int = 0
    blend: Blend = Blend(span_power=0.3, span_limit=12.0, least_span=1e-4)
    fast_design: Design | None = None  # of a network for `--fast`
    least_named: int = 1  # the uses of a word that the networks know by name
    least_count: int = 1  # of a word under a tag, for an entry in the lexicon
    least_row: float = 5e-3  # the expected uses of a rule over substates that is stored
    # For each treebank that the networks learn apart, the share of its habits that they keep.
    habits: tuple[float, ...] = ()

    @property
    def designs(self) -> list[Design]:
        """Each network's; that for `--fast` comes last."""
        return [self.design] * self.networks + ([self.fast_design] if self.fast_design else [])

    @property
    def stages(self) -> int:
        """The rounds; without any, the networks still need one."""
        return max(self.rounds, 1)


def plan_for(tokens: int, best: bool = False) -> Plan:
    """The default plan for a treebank of so many words, or the most accurate one."""
    rounds = 3 + sum(tokens > size for size in (_TINY, _SMALL, _MEDIUM))
    if best:
        small = _small_design(2 * _epochs(tokens, 4))
        large = small._replace(state=128, layers=2, hidden=192, rate=6e-3)
        if tokens <= _MEDIUM:
            return Plan(rounds, grammars=10, networks=5, design=small, effort=2)
        return Plan(rounds, grammars=5, networks=3, design=large, effort=2)
    # A smaller treebank gains more from further networks and grammars, and they cost it less.
    if tokens <= _LARGE:
        design, effort = _small_design(_epochs(tokens, 4)), 1 + (tokens <= _MEDIUM)
        return Plan(rounds, grammars=3, networks=2, design=design, effort=effort)
    return Plan(rounds, grammars=2, networks=1, design=_small_design(_epochs(tokens, 5)))


def encoder_plan(tokens: int, best: bool = False) -> Plan:
    """The plan for a treebank of so many words, when the networks read an encoder's vectors."""
    plan = plan_for(tokens)
    epochs = min(max(round(8 * (180_000 / tokens) ** 0.5), 4), 30) * (2 if best else 1)
    design = Design(
        embedding=384, state=192, layers=2, hidden=256, epochs=epochs, dropout=0.25, rate=2e-3
    )._replace(batch=600 if tokens > _MEDIUM else 300, parts=2)
    return plan._replace(networks=3 if best else 1, design=design, blend=TRUSTING, least_named=30)


def _epochs(tokens: int, usual: int) -> int:
    """The usual number for 180,000 words; more for fewer words."""
    return min(max(round(usual * (180_000 / tokens) ** 0.75), 3), 40)


def _small_design(epochs: int) -> Design:
    """The more often a network sees a tree, the more of it is hidden."""
    dropout = min(round(0.12 * log2(epochs) - 0.1, 2), 0.45)
    return Design(
        embedding=64, state=64, layers=1, hidden=128, epochs=epochs, dropout=dropout, rate=1e-2
    )._replace(stride=1 if epochs > 20 else 2)
