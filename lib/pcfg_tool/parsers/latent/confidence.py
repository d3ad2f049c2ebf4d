"""How likely each phrase of a forest is."""

from collections import defaultdict
from collections.abc import Sequence
from math import exp, log

from pcfg_tool.grammar.latent.model import NONE
from pcfg_tool.parsers.base import Posteriors
from pcfg_tool.parsers.latent.derivations import WORD
from pcfg_tool.parsers.latent.forest_kernel import Forest

_SUREST = 1e-4  # how near to 0 or 1 a posterior can be told from it, after pruning


def phrase_posteriors(forest: Forest, shown: Sequence[Sequence[str]]) -> Posteriors:
    """Sum the edges' posteriors, averaged over the grammars. `shown` has each rule's labels."""
    edges = forest.listed()
    starts, lengths = [0] * forest.item_count, [1] * forest.item_count
    for parent, left, right, rule, _ in reversed(edges):
        if rule != WORD:
            lengths[parent] = lengths[right] + (0 if left == NONE else lengths[left])
    found: dict[tuple[str, int, int], float] = defaultdict(float)
    for (parent, left, right, rule, _), posterior in zip(edges, forest.mean_posteriors()):
        start, end = starts[parent], starts[parent] + lengths[parent]
        if rule != WORD:
            starts[right] = end - lengths[right]
        if left != NONE:
            starts[left] = start
        for label in set(shown[rule]) if rule >= 0 else ():
            found[label, start, end] += posterior
    return found


def calibrated(posteriors: Posteriors, slope: float, intercept: float) -> Posteriors:
    """Rescale log odds, as a product of models is surer than it has reason to be (Platt 1999)."""

    def rescaled(posterior: float) -> float:
        posterior = min(posterior, 1 - _SUREST) if posterior > _SUREST else _SUREST
        return 1 / (1 + exp(-slope * log(posterior / (1 - posterior)) - intercept))

    return {phrase: rescaled(posterior) for phrase, posterior in posteriors.items()}
