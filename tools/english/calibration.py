"""Fit a model's confidence: the logistic regression of a phrase's being right on two log odds."""

from collections.abc import Iterable

import numpy as np
from msgspec.structs import replace

from pcfg_tool import Tree
from pcfg_tool.neural.arrays import Array
from pcfg_tool.parsers.span.confidence_kernel import NETWORKS_SUREST, SUREST, log_odds
from pcfg_tool.parsers.span.evidence import Encode
from pcfg_tool.parsers.span.model import Model
from pcfg_tool.parsers.span.parser import SpanParser
from pcfg_tool.trees.clean import bare_label

NEWTON_STEPS = 25


def calibrated(model: Model, encode: Encode | None, trees: Iterable[Tree]) -> Model:
    """The model with its confidence fitted to some trees that it has not learnt from."""
    parser = SpanParser(replace(model, blend=replace(model.blend, network_slope=1)), encode=encode)
    rows, answers = [], []
    for tree in trees:
        parses, forest, networks = parser.raw_posteriors(tree.words())
        right = _phrases(tree)
        for phrase in sorted(_phrases(parses[0].tree) & networks.keys()):
            own_odds = log_odds(networks[phrase], NETWORKS_SUREST)
            rows.append((log_odds(forest.get(phrase, 0), SUREST), 1, own_odds))
            answers.append(phrase in right)
    slope, intercept, own = regression(np.array(rows), np.array(answers)).round(3).tolist()
    blend = replace(model.blend, calibration=(slope, intercept), network_slope=own)
    return replace(model, blend=blend)


def regression(inputs: Array, answers: Array) -> Array:
    """The weights of a logistic regression, held lightly towards 0."""
    weights = np.zeros(inputs.shape[1])
    for _ in range(NEWTON_STEPS):
        chances = 1 / (1 + np.exp(-inputs @ weights))
        curvature = (inputs.T * chances * (1 - chances)) @ inputs + np.eye(len(weights))
        weights += np.linalg.solve(curvature, inputs.T @ (answers - chances) - weights)
    return weights


def _phrases(tree: Tree) -> set[tuple[str, int, int]]:
    spans = (span for span in tree.spans()[1:] if not span[0].is_preterminal)
    return {(bare_label(node.label), start, end) for node, start, end in spans}
