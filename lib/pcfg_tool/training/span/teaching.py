"""Label sentences with a model, for another to learn from (Hinton et al. 2015)."""

from collections.abc import Sequence

import numpy as np

from pcfg_tool.neural.arrays import Array
from pcfg_tool.neural.heads import Target
from pcfg_tool.neural.heads.targets_kernel import NO_PHRASE
from pcfg_tool.parsers.span.evidence import Encode, Sentence
from pcfg_tool.parsers.span.model import Model
from pcfg_tool.parsers.span.parser import SpanParser
from pcfg_tool.training.neural.corpus import Example

LEAST = 0.03  # the probability of a target that is kept


class Teacher:
    """Its trees and probabilities are model-labelled. Threads may share one."""

    def __init__(self, model: Model, encode: Encode | None = None) -> None:
        self._parser = SpanParser(model, encode=encode, functions="functions" in model.classes)
        self._tags, self._phrases = model.labels[model.first_tag :], model.phrases()
        self._networks = len(model.networks)

    def example(self, words: Sequence[str]) -> Example:
        """The best tree, with the networks' probabilities of its tags and of all likely spans."""
        parses, sentence, _ = self._parser.analysis(words)
        probabilities = {"tags": self._tag_targets(sentence), "spans": self._span_targets(sentence)}
        return Example(next(parses).tree, probabilities=probabilities)

    def _tag_targets(self, sentence: Sentence) -> list[Target]:
        scores = np.asarray(sentence.scores.tag_scores())[:, : len(self._tags)] / self._networks
        chances = _kept(np.exp(scores - scores.max(axis=1, keepdims=True)))
        return [
            (word + 1, self._tags[tag], round(float(chances[word, tag]), 3))
            for word, tag in np.argwhere(chances).tolist()
        ]

    def _span_targets(self, sentence: Sentence) -> list[Target]:
        names, spans = self._phrases, sentence.scores.likely(LEAST)
        chances, logs = sentence.scores.labelled(len(names) - 1, spans)
        labels = np.exp(np.asarray(logs)[:, : len(names)].clip(max=0))
        labels[::2, -1] = 0
        labels[::2][[end == start + 1 for start, end in spans]] = np.equal(names, NO_PHRASE)
        own: list[list[tuple[str, float]]] = [[] for _ in labels]
        labels = _kept(labels)
        for row, label in np.argwhere(labels).tolist():
            own[row].append((names[label], float(labels[row, label])))
        return [
            (*span, lower, upper, round(chance * first * second, 3))
            for span, chance, lowers, uppers in zip(spans, chances, own[::2], own[1::2])
            for lower, first in lowers
            for upper, second in uppers
            if chance * first * second >= LEAST / 3
        ]


def _kept(weights: Array) -> Array:
    """Each row as probabilities, without its unlikely ones."""
    least = LEAST * weights.max(axis=1, keepdims=True)
    weights = np.where(weights >= least, weights, 0)
    return weights / weights.sum(axis=1, keepdims=True)  # type: ignore[no-any-return]
