"""What networks learn from: sentences and each head's targets, in shards on disk."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from pcfg_tool.errors import InputError
from pcfg_tool.neural.arrays import Array
from pcfg_tool.neural.heads import Head, Target, Targets
from pcfg_tool.training.shards import Numbers, Shards, counted
from pcfg_tool.trees import Tree

SHARD = 2_000  # words
WINDOW = 100  # shards whose sentences are shuffled together


class Example(NamedTuple):
    """A cleaned tree, which may have function tags, and what else is known of its sentence."""

    tree: Tree
    treebank: int = 0  # from 1 on, a treebank whose habits the networks learn apart
    # By a head's name, a teacher's targets in place of the tree's, each with its probability
    # last. An empty list teaches that head nothing.
    probabilities: Mapping[str, Sequence[Target]] = {}


class Batch(NamedTuple):
    """Some sentences, the longest first, each with a row before its words and a row after."""

    starts: Array  # each sentence's first row, and the end of the last
    words: Array  # for each row; -1 at an edge
    treebanks: Array  # for each row
    positions: Array  # of each sentence's first word in the whole corpus
    targets: list[Targets]  # for each head


class Corpus:
    """Examples are added once. Then the classes are put in order, and batches can be drawn."""

    def __init__(self, heads: Sequence[Head]) -> None:
        self.heads, self._stored_heads = (
            list(heads),
            list(heads),
        )  # a caller may remove from `heads`
        self.tree_count, self.token_count, self.treebank_count = 0, 0, 1
        self.words, self.word_counts = Numbers(), np.zeros(0, np.int64)
        self.classes: dict[str, list[Any]] = {}  # by their kind
        self.digest = hashlib.sha256()
        self._met: dict[str, Numbers] = defaultdict(Numbers)
        self._renumbered: dict[str, Array] = {}
        self._shards = Shards()
        self._waiting: list[tuple[Example, list[str]]] = []
        self._waiting_words = 0

    def add(self, example: Example) -> None:
        """Take one more."""
        self._waiting.append((example, words := example.tree.words()))
        self._waiting_words += len(words)
        if self._waiting_words >= SHARD:
            self._flush()

    def met(self, kind: str) -> list[Any]:
        """The classes of one kind that the examples have."""
        self._flush()
        if not self.tree_count:
            raise InputError("there were no trees to train on")
        return sorted(self._met[kind])

    def order(self, classes: Mapping[str, Sequence[Any]]) -> None:
        """Number the classes: as given, or else sorted. Targets with any other are left out."""
        for kind in dict.fromkeys(kind for head in self.heads for kind in head.classes):
            met = self.met(kind)
            names = self.classes[kind] = list(classes.get(kind, met))
            numbers = dict(zip(names, range(len(names))))
            self._renumbered[kind] = np.array([numbers.get(name, -1) for name in self._met[kind]])

    def sentences(self) -> Iterator[list[str]]:
        """Each example's words, in their order."""
        names = list(self.words)
        for about, words, *_ in self._shards:
            spelled = [names[word] for word in words.tolist()]
            bounds = pairwise([0, *np.cumsum(about[:, 0]).tolist()])
            yield from (spelled[start:end] for start, end in bounds)

    def batches(
        self, size: int, parts: int, random: np.random.Generator, skipped: int = 0
    ) -> Iterator[list[Batch]]:
        """All sentences in a random order, about `size` words at a time, in so many parts."""
        count = len(self._shards)
        for chosen in np.array_split(random.permutation(count), -(-count // WINDOW)):
            about, *tables = map(np.concatenate, zip(*map(self._shards.__getitem__, chosen)))
            firsts = np.cumsum(about, axis=0) - about
            lengths, order = about[:, 0], random.permutation(len(about))
            cuts = np.flatnonzero(np.diff((np.cumsum(lengths[order]) - 1) // size)) + 1
            for own in np.split(order, cuts)[skipped:]:
                own = own[np.argsort(-lengths[own], kind="stable")]
                shares = (own[part::parts] for part in range(min(parts, len(own))))
                yield [self._batch(about[each], firsts[each], *tables) for each in shares]
            skipped = max(skipped - len(cuts) - 1, 0)

    def _batch(self, about: Array, firsts: Array, tokens: Array, *tables: Array) -> Batch:
        lengths, treebanks, positions = about.T[:3]
        starts = np.append(0, np.cumsum(lengths + 2)).astype(np.int32)
        words = np.full(starts[-1], -1)
        words[_ranges(starts[:-1] + 1, lengths)] = tokens[_ranges(firsts[:, 0], lengths)]
        targets = []
        for head in self.heads:
            at = self._stored_heads.index(head)
            counts = about[:, 3 + at]
            rows = _ranges(firsts[:, 3 + at], counts)
            table, chances = tables[2 * at][rows], tables[2 * at + 1][rows]
            table[:, : head.places] += np.repeat(starts[:-1], counts)[:, None]
            for column, kind in enumerate(head.classes, head.places):
                table[:, column] = self._renumbered[kind][table[:, column]]
            if table.min(initial=0) < 0:
                table, chances = table[is_known := table.min(axis=1) >= 0], chances[is_known]
            targets.append(Targets(table[:, : head.places], table[:, head.places :], chances))
        return Batch(starts, words, np.repeat(treebanks, lengths + 2), positions, targets)

    def _flush(self) -> None:
        """Make a shard: a row about each sentence, the words, then two tables for each head."""
        if not self._waiting:
            return
        examples, sentences = zip(*self._waiting)
        lengths, treebanks = np.array([*map(len, sentences)]), [e.treebank for e in examples]
        about: list[Any] = [lengths, treebanks, self.token_count + np.cumsum(lengths) - lengths]
        tables: list[Array] = [
            np.fromiter(map(self.words.__getitem__, chain(*sentences)), np.int32)
        ]
        for head in self.heads:
            given = [example.probabilities.get(head.name) for example in examples]
            own = [head.targets(e.tree) if g is None else g for e, g in zip(examples, given)]
            about.append([*map(len, own)])
            table = np.zeros((sum(about[-1]), head.places + len(head.classes)), np.int32)
            for at, column in zip(range(table.shape[1]), zip(*chain(*own))):
                numbers = (
                    at >= head.places and self._met[head.classes[at - head.places]].__getitem__
                )
                table[:, at] = [*map(numbers, column)] if numbers else column
            chances = np.ones(len(table), np.float32)
            is_given = np.repeat([rows is not None for rows in given], about[-1])
            chances[is_given] = [row[-1] for rows in given for row in rows or ()]
            tables += [table, chances]
        self._shards.append(arrays := [np.column_stack(about), *tables])
        self.digest.update(b"".join(array.tobytes() for array in arrays))
        self.word_counts = counted(self.word_counts, tables[0], len(self.words))
        self.tree_count += len(examples)
        self.token_count += self._waiting_words
        self.treebank_count = max(self.treebank_count, max(treebanks) + 1)
        self._waiting, self._waiting_words = [], 0


def _ranges(firsts: Array, lengths: Array) -> Array:
    """Runs of consecutive numbers, one after another."""
    numbers: Array = np.repeat(firsts - np.cumsum(lengths) + lengths, lengths)
    return numbers + np.arange(len(numbers))
