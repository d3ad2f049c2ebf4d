"""Coarse-to-fine parsing with the lexicalised model (Charniak and Johnson 2005).

The unlexicalised grammar leaves a forest of its likely edges, just as in the latent parser. The
search then splits that by head words. A tree's weight is the probability of its best derivation
together with its words.
"""

from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from pcfg_tool import simd
from pcfg_tool.errors import option
from pcfg_tool.grammar.latent.model import whole_vectors
from pcfg_tool.parsers.base import MAX_MEMORY, NoParse, Parse, PastLimit
from pcfg_tool.parsers.latent.coarse import CoarseGrammar
from pcfg_tool.parsers.latent.derivations import TreeBuilder, ranked
from pcfg_tool.parsers.latent.evidence import Evidence
from pcfg_tool.parsers.latent.forest_kernel import Forest
from pcfg_tool.parsers.lexicalised.estimate_kernel import Estimator
from pcfg_tool.parsers.lexicalised.lexicon import Lexicon, first_word
from pcfg_tool.parsers.lexicalised.model import Event, Model, unpacked
from pcfg_tool.parsers.lexicalised.search_kernel import keep_best, lexicalise

if TYPE_CHECKING:
    from pcfg_tool.parsers.latent import coarse_kernel
else:
    coarse_kernel = simd.load("pcfg_tool.parsers.latent.coarse_kernel")


class Pruning(NamedTuple):
    """How much of the search is left out."""

    tags: float  # the least share of a word's likeliest tag that another must have
    edges: float  # the least posterior of an edge under the unlexicalised grammar
    beam: float  # how far, in nats, a state may fall behind the best of its item


PRUNING = Pruning(5e-3, 4e-4, 5.0)
SHORT = 10  # a sentence with fewer words is cheap and has few trees, so it is pruned ever less
RETRIES = (1, 1e-2, 1e-5)  # factors on the least posterior, for when it leaves no tree
DERIVATIONS_PER_TREE = 3  # some differ only in their heads, which a tree does not show
MOST_REPEATS = 1000  # such derivations in a row


class Readings(NamedTuple):
    """A sentence's words under each of their tags, as the kernels take them."""

    firsts: "array[int]"  # where each word's readings start, and their end
    tags: "array[int]"
    words: "array[int]"
    probabilities: "array[float]"  # P(word | tag)
    weights: "array[float]"  # the same, as shares of each word's greatest


class _EvenOdds(array):  # type: ignore[type-arg]
    """The first pass weighs each span's phrases by a row of odds. Here all share one of ones."""

    shape = (1, 0)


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
        rules: Any = model  # they are laid out as a latent model's
        self._coarse, self._builder = CoarseGrammar(rules), TreeBuilder(rules)
        self._even_odds = _EvenOdds("f", [1] * whole_vectors(first_tag))

    def parses(
        self, words: Sequence[str], count: int | None = 1, tags: Sequence[str] = ()
    ) -> Iterator[Parse]:
        """Up to `count` trees, best first. The words keep those of `tags` that are not empty."""
        readings, forest = self._readings(words, tags), Forest(self._max_memory // 2)
        try:
            coarse = self._coarse_forest(readings)
            lexicalise(coarse, forest, self._scorer, readings, self._pruning.beam, count != 1)
            if count and count > 1:
                keep_best(forest, DERIVATIONS_PER_TREE * min(count, 1 << 30))
            derivations = [forest.best()] if count == 1 else ranked(forest)
        except MemoryError:
            cause = f"its chart would pass the memory limit; {option('max_memory')} changes that"
            raise PastLimit(cause) from None
        seen, repeats = set(), 0
        for score, steps in derivations:
            tree = self._builder.tree(steps, readings.tags, words, tags)
            repeats += 1
            if (text := str(tree)) not in seen:
                seen.add(text)
                repeats = 0
                yield Parse(tree, score)
            if len(seen) == count or repeats > MOST_REPEATS:
                return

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

    def _coarse_forest(self, readings: Readings) -> Forest:
        evidence = Evidence(
            readings.firsts, readings.tags, readings.weights, readings.words, self._even_odds
        )
        least = self._pruning.edges * min(len(readings.firsts) / SHORT, 1) ** 6
        for retry in RETRIES:
            forest = Forest(self._max_memory // 2)
            if coarse_kernel.fill_forest(forest, self._coarse, evidence, least * retry, 0):
                return forest
        raise NoParse("pruning left no tree")
