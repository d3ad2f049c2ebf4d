"""How far each phrase of a tree can be trusted."""

from collections.abc import Mapping, Sequence
from math import exp, log

from pcfg_tool.parsers.base import Posteriors
from pcfg_tool.parsers.span.evidence import Sentence
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_label

# How near to 0 or 1 a posterior can be told from it: a pruned forest's, and the networks'.
_SUREST, _NETWORKS_SUREST = 1e-4, 1e-5


def network_posteriors(
    sentence: Sentence, trees: Sequence[Tree], symbols: Mapping[str, int]
) -> Posteriors:
    """The networks' own probability of each phrase of some trees."""
    phrases = {
        (bare_label(node.label), start, end)
        for tree in trees
        for node, start, end in tree.spans()
        if not node.is_preterminal
    }
    spans = sorted({phrase[1:] for phrase in phrases})
    chances, logs = sentence.scores.labelled(none := sentence.model.first_tag, spans)
    numbers, found = dict(zip(spans, range(len(spans)))), {}
    for phrase in phrases:
        label, start, end = phrase
        at, symbol = numbers[start, end], symbols.get(label, 0)
        lower = exp(logs[2 * at, symbol]) if end > start + 1 else 0
        upper = exp(logs[2 * at + 1, symbol])
        if max(lower, upper) < 0.01 and exp(logs[2 * at + 1, none]) < 0.5:
            upper = 0.5 if symbol else 1  # inside a chain, of which the networks see only the ends
        found[phrase] = chances[at] * (lower + upper - lower * upper)
    return found


def log_odds(posterior: float, surest: float = _SUREST) -> float:
    """The logit of a probability that is kept from 0 and 1."""
    posterior = min(posterior, 1 - surest) if posterior > surest else surest
    return log(posterior / (1 - posterior))


def calibrated(
    posteriors: Posteriors,
    slope: float,
    intercept: float,
    own: Posteriors | None = None,
    own_slope: float = 0,
) -> Posteriors:
    """Rescale log odds, as a product of models is surer than it has reason to be (Platt 1999).

    `own` has the networks' posteriors, which still differ where the forest has no doubt.
    """

    def rescaled(phrase: tuple[str, int, int]) -> float:
        odds = own_slope * log_odds(own[phrase], _NETWORKS_SUREST) if own else 0
        return 1 / (1 + exp(-slope * log_odds(posteriors[phrase]) - odds - intercept))

    return {phrase: rescaled(phrase) for phrase in posteriors}
