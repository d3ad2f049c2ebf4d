"""Coarse-to-fine parsing with the lexicalised model (Charniak and Johnson 2005).

The unlexicalised grammar leaves a forest of its likely edges. The search then splits that by head
words. A tree's weight is the probability of its best derivation together with its words.
"""

from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice
from typing import NamedTuple

from pcfg_tool.parsers.base import MAX_MEMORY, NoParse, Parse
from pcfg_tool.parsers.forest.brackets import Bracket
from pcfg_tool.parsers.forest.derivations import ranked
from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.forest.rules import Evidence
from pcfg_tool.parsers.forest.search import Search, past_memory
from pcfg_tool.parsers.lexicalised.estimate_kernel import Estimator
from pcfg_tool.parsers.lexicalised.lexicon import Lexicon, first_word
from pcfg_tool.parsers.lexicalised.model import Event, Model, unpacked
from pcfg_tool.parsers.lexicalised.search_kernel import keep_best, lexicalise


class Pruning(NamedTuple):
    """How much of the search is left out."""

    tags: float  # the least share of a word's likeliest tag that another must have
    edges: float  # the least posterior of an edge under the unlexicalised grammar
    beam: float  # how far, in nats, a state may fall behind the best of its item


PRUNING = Pruning(5e-3, 4e-4, 5.0)
SHORT = 10  # a sentence with fewer words is cheap and has few trees, so it is pruned ever less
RETRIES = (1, 1e-2, 1e-5)  # factors on the least posterior, for when it leaves no tree
DERIVATIONS_PER_TREE = 3  # some differ only in their heads, which a tree does not show


class Readings(NamedTuple):
    """A sentence's words under each of their tags, as the kernels take them."""

    firsts: "array[int]"  # where each word's readings start, and their end
    tags: "array[int]"
    words: "array[int]"
    probabilities: "array[float]"  # P(word | tag)
    weights: "array[float]"  # the same, as shares of each word's greatest


class Scorer:
    """The model as the search takes it."""

    def __init__(self, model: Model) -> None:
        """Raise ValueError if the model's events or back-offs make no sense."""
        self.first_tag, self.sides = model.first_tag, model.sides
        self.wholes = array("i", model.wholes)
        verbs = set(model.verbs)
        self.is_verb = bytes(symbol in verbs for symbol in range(len(model.labels)))
        chains = [model.between.get(rule, [])[::-1] for rule in range(len(model.sides))]
        self.chain_starts = array("i", [0, *accumulate(map(len, chains))])
        self.chains = array("i", [symbol for chain in chains for symbol in chain] or [0])
        heads, stops, modifiers = map(unpacked, (model.heads, model.stops, model.modifiers))
        self.estimators = (
            _estimator(model, "head", heads),
            _estimator(model, "label", stops, modifiers),
            _estimator(model, "its_tag", modifiers),
            _estimator(model, "its_word", modifiers),
        )


def _estimator(model: Model, chosen: str, *events: bytes) -> Estimator:
    if not (backoff := model.backoffs.get(chosen)):
        raise ValueError(f"there is no back-off for {chosen}")
    number = Event._fields.index
    contexts = [[number(field) for field in context.split()] for context in backoff.contexts]
    settings = backoff.discount, backoff.diversity, backoff.novel
    estimator = Estimator(number(chosen), contexts, *settings)
    for rows in events:
        estimator.count(rows)
    return estimator


class LexicalisedParser:
    """Parses with a lexicalised model. Several threads may use it at once."""

    def __init__(
        self, model: Model, pruning: Pruning = PRUNING, max_memory: int = MAX_MEMORY
    ) -> None:
        """Raise ValueError if the model's parts do not fit together."""
        first_tag = model.first_tag
        self.tags = {tag: at for at, tag in enumerate(model.labels[first_tag:], first_tag)}
        self._pruning, self._max_memory = pruning, max_memory
        self._lexicon, self._scorer = Lexicon(model.words), Scorer(model)
        self.vocabulary = model.words.counts
        self._search = Search(model, RETRIES)

    def parses(
        self,
        words: Sequence[str],
        count: int | None = 1,
        tags: Sequence[str] = (),
        brackets: Sequence[Bracket] = (),
    ) -> Iterator[Parse]:
        """Up to `count` trees, best first, with the brackets and the tags that are not empty."""
        readings, room = self._readings(words, tags), self._max_memory // 2
        evidence = Evidence(readings.firsts, readings.tags, readings.weights, readings.words)
        least = self._pruning.edges * min(len(readings.firsts) / SHORT, 1) ** 6
        try:
            _, coarse = self._search.forest(lambda by: (evidence, least * by, 0), room, brackets)
            if not coarse:
                raise NoParse(f"pruning left no tree{' with these brackets' * bool(brackets)}")
            forest = Forest(room)
            lexicalise(coarse, forest, self._scorer, readings, self._pruning.beam, count != 1)
            if count and count > 1:
                keep_best(forest, DERIVATIONS_PER_TREE * min(count, 1 << 30))
            derivations = [forest.best()] if count == 1 else ranked(forest)
        except MemoryError:
            raise past_memory() from None
        trees = self._search.trees(derivations, evidence, words, tags, brackets)
        return islice(trees, count and min(count, 1 << 30))

    def _readings(self, words: Sequence[str], tags: Sequence[str]) -> Readings:
        lexicon = self._lexicon
        found = Readings(array("i", [0]), array("i"), array("i"), array("f"), array("f"))
        first = first_word(words)
        for place, word in enumerate(lexicon.spelled(words)):
            shares = lexicon.shares(word, place == first)
            if tags and tags[place] in self.tags:
                kept = [self.tags[tags[place]]]
            else:
                least = self._pruning.tags * max(shares.values())
                kept = [tag for tag, share in shares.items() if share >= least]
            chances = [max(lexicon.probability(word, tag, shares[tag]), 1e-30) for tag in kept]
            found.tags.extend(kept)
            found.words.extend([lexicon.number(word)] * len(kept))
            found.probabilities.extend(chances)
            found.weights.extend(chance / max(chances) for chance in chances)
            found.firsts.append(len(found.tags))
        return found
