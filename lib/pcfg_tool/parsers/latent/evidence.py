"""What a sentence's words say: the tags that each may have, and the odds of each phrase."""

from array import array
from collections.abc import Sequence
from functools import lru_cache
from math import exp
from operator import itemgetter
from typing import Any, NamedTuple

from pcfg_tool.grammar.latent import spelling
from pcfg_tool.grammar.latent.model import NONE, Model
from pcfg_tool.parsers.latent.network import network_kernel, scores

# Powers of the networks' odds. The grammars weigh the spans too, so there they count for little.
TAG_POWER = 1.2
PRIOR_POWER = 0.9
SPAN_POWER = 0.2
SPAN_LIMIT = 8.0  # on the logarithm of a span's odds
TAG_MARGIN = 7.0  # a tag whose log probability is this far below the best is not tried
CACHED_WORDS = 20_000


class Evidence(NamedTuple):
    """A sentence as the kernels take it. A reading is a word under one of its tags."""

    firsts: "array[int]"  # where each word's readings start, the likeliest first; and their end
    tags: "array[int]"  # as symbols
    weights: "array[float]"  # P(tag | sentence) / P(tag), tempered
    entries: "array[int]"  # among the tag's in the lexicon
    odds: Any  # of each phrase against none: for each span, a row for each layer of the chart

    def likeliest_tags(self) -> list[int]:
        """Each word's tag, by the networks alone."""
        return [self.tags[first] for first in self.firsts[:-1]]


class Reader:
    """Gathers the evidence in sentences."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._tags = {label: tag for tag, label in enumerate(model.labels[model.first_tag :])}
        self._features = _numbered(model.words.features)
        self._entries = [_numbered(keys) for keys in model.words.entries]
        self._rarities = [prior**-PRIOR_POWER for prior in model.words.priors]
        self._clues = lru_cache(CACHED_WORDS)(self._find_clues)

    def evidence(self, words: Sequence[str], tags: Sequence[str] = ()) -> Evidence:
        """Read a sentence. A word keeps a given tag, if the model knows that tag."""
        clues = [self._clues(word) for word in (spelling.EDGE, *words, spelling.EDGE)]
        features = memoryview(b"".join(numbers for numbers, _ in clues))
        shape = len(clues), len(features) // 4 // len(clues)
        tag_scores, odds = scores(self._model.networks, features.cast("i", shape))
        first_tag, share = self._model.first_tag, 1 / len(self._model.networks)
        network_kernel.to_odds(odds, first_tag, SPAN_POWER * share, SPAN_LIMIT)
        found = Evidence(array("i", [0]), array("i"), array("f"), array("i"), odds)
        for place, (_, keys) in enumerate(clues[1:-1]):
            if tags and tags[place] in self._tags:
                likely = [(self._tags[tags[place]], 0.0)]
            else:
                count = len(self._entries)
                likely = network_kernel.likely(tag_scores, place + 1, count, share, TAG_MARGIN)
            for tag, distance in sorted(likely, key=itemgetter(1)):
                entries = self._entries[tag]
                for key in keys:
                    if key in entries:
                        break
                found.tags.append(first_tag + tag)
                found.weights.append(exp(-TAG_POWER * distance) * self._rarities[tag])
                found.entries.append(entries.get(key, 0))
            found.firsts.append(len(found.tags))
        return found

    def _find_clues(self, word: str) -> tuple[bytes, list[str]]:
        """A word's features, and its keys: its entry in the lexicon is the first that a tag has."""
        numbers = array("i", [self._features.get(name, NONE) for name in spelling.features(word)])
        form = spelling.folded(word)
        return numbers.tobytes(), [form, *spelling.classes(form)]


def _numbered(names: list[str]) -> dict[str, int]:
    return dict(zip(names, range(len(names))))
