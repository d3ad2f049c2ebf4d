"""What the networks learn from: each word's tag, and the oracle's action in each state."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.latent import spelling
from pcfg_tool.grammar.latent.model import NONE
from pcfg_tool.parsers.transition import actions as system
from pcfg_tool.parsers.transition.actions import Action, derivation
from pcfg_tool.parsers.transition.model import GAP_FEATURES, move_starts
from pcfg_tool.parsers.transition.parser import search_kernel
from pcfg_tool.training.latent.treebank import Array
from pcfg_tool.trees import Tree

FORGETTING = 1.5  # a word seen n times is shown as unknown with a chance of this / (this + n)
LEAST_WORDS = 4  # an affix or shape needs this many words to have it
LEAST_MARKS = 3  # a rarer spelling of a mark is a stray
TAGS_GIVEN = 0.1  # the share of sentences that come with their tags, as a user's may


class Sentence(NamedTuple):
    """One tree as numbers. Its words and tags have a NONE before and after them."""

    words: Array
    tags: Array
    states: Array  # for each step, the features of gaps and then those of the stack
    actions: Array


class Batch(NamedTuple):
    """Some sentences end to end, the longest first."""

    starts: Array  # each one's first row of words, and the end of the last
    features: Array
    tags: Array
    gaps: Array  # for each step, rows among the vectors of all the batch's gaps
    stacks: Array
    actions: Array


class Examples:
    """A treebank's sentences, ready to be drawn in batches."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        gold = [(tree.tagged(), derivation(tree)) for tree in trees]
        if not gold:
            raise InputError("there were no trees to train on")
        self.vocabulary = Counter(word for tagged, _ in gold for word, _ in tagged)
        self.tags = sorted({tag for tagged, _ in gold for _, tag in tagged})
        self.actions = _all_actions([actions for _, actions in gold])
        self.features, self._word_features, self._forgetting = _features(self.vocabulary)
        self.sentences = list(self._numbered(gold))

    @property
    def marks(self) -> list[str]:
        """The words that tell how the treebank spells punctuation and apostrophes."""
        usual = (word for word, count in self.vocabulary.items() if count >= LEAST_MARKS)
        return sorted(word for word in usual if not word.isalnum())

    def batches(self, tokens: int, random: np.random.Generator) -> Iterator[Batch]:
        """All the sentences in a random order, about so many tokens at a time."""
        chosen, size = [], 0
        for number in random.permutation(len(self.sentences)):
            chosen.append(self.sentences[number])
            size += len(chosen[-1].words) - 2
            if size >= tokens:
                yield self._batch(chosen, random)
                chosen, size = [], 0
        if chosen:
            yield self._batch(chosen, random)

    def _batch(self, sentences: list[Sentence], random: np.random.Generator) -> Batch:
        sentences = sorted(sentences, key=lambda sentence: -len(sentence.words))
        words, tags, states, actions = map(np.concatenate, zip(*sentences))
        rows = [len(sentence.words) for sentence in sentences]
        starts = np.cumsum([0, *rows], dtype=np.int32)
        features = self._word_features[words]
        is_forgotten = random.random(len(words)) < self._forgetting[words]
        features[is_forgotten, : spelling.NAMING_FEATURES] = NONE
        is_given = np.repeat(random.random(len(rows)) < TAGS_GIVEN, rows) & (tags != NONE)
        features = np.column_stack([features, np.where(is_given, len(self.features) + tags, NONE)])
        gaps, stacks = states[:, :GAP_FEATURES], states[:, GAP_FEATURES:].copy()
        firsts = np.repeat(starts[:-1], [len(sentence.actions) for sentence in sentences])
        gaps = np.where(gaps == NONE, NONE, gaps + GAP_FEATURES * firsts[:, None])
        return Batch(starts, features, tags, gaps, stacks, actions)

    def _numbered(
        self, gold: list[tuple[list[tuple[str, str]], list[Action]]]
    ) -> Iterator[Sentence]:
        word_numbers = {word: number for number, word in enumerate(self.vocabulary)}
        tag_numbers = {tag: number for number, tag in enumerate(self.tags)}
        action_numbers = {action: number for number, action in enumerate(self.actions)}
        starts = move_starts(self.actions)
        for tagged, actions in gold:
            steps = [action_numbers[action] for action in actions]
            yield Sentence(
                np.array([NONE, *(word_numbers[word] for word, _ in tagged), NONE], np.int32),
                np.array([NONE, *(tag_numbers[tag] for _, tag in tagged), NONE], np.int32),
                np.frombuffer(search_kernel.features(starts, steps), np.int32).reshape(
                    len(steps), -1
                ),
                np.array(steps, np.int32),
            )


def _all_actions(derivations: list[list[Action]]) -> list[Action]:
    """The oracle's actions, and those without which some sentence would have no tree."""
    roots = Counter(actions[-1].labels[-1:] for actions in derivations if actions[-1].labels)
    root = roots.most_common(1)[0][0] if roots else ("ROOT",)
    needed = {Action(system.SHIFT), Action(system.REDUCE)}
    needed |= {Action(system.LAST_SHIFT, root), Action(system.LAST_REDUCE, root)}
    return sorted(needed.union(*derivations))


def _features(vocabulary: Counter[str]) -> tuple[list[str], Array, Array]:
    """The features worth learning; and for each word, its features and its chance to be forgotten.

    The edge of a sentence comes last, where NONE finds it.
    """
    spelled = [spelling.features(word) for word in [*vocabulary, spelling.EDGE]]
    words_with = Counter(name for names in spelled for name in names)
    tokens_with: Counter[str] = Counter()
    for names, count in zip(spelled, vocabulary.values()):
        tokens_with[names[0]] += count
    kept = {names[0] for names in spelled}
    kept.update(name for name, count in words_with.items() if count >= LEAST_WORDS)
    features = sorted(kept)
    numbers = {name: number for number, name in enumerate(features)}
    table = np.array([[numbers.get(name, NONE) for name in names] for names in spelled], np.int32)
    chances = [FORGETTING / (FORGETTING + tokens_with[names[0]]) for names in spelled[:-1]]
    return features, table, np.array([*chances, 0])
