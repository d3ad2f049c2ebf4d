"""Train a network: a trunk of LSTMs, and any heads on it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pcfg_tool.neural.arrays import Array, zeros
from pcfg_tool.neural.network import NONE, Layer, Network, Shape
from pcfg_tool.neural.tensor import Tape, Tensor
from pcfg_tool.neural.weights import Weights, stored
from pcfg_tool.training.neural.corpus import Batch, Corpus
from pcfg_tool.training.neural.vectors import Vectors
from pcfg_tool.training.neural.vocabulary import Vocabulary
from pcfg_tool.training.options import Tick
from pcfg_tool.training.team import Team

WARM_UP = 0.03  # the share of training in which the rate of learning rises
PROJECTION_RATE = 0.3  # times the others', as thousands of inputs move its outputs at once
TICKS_PER_EPOCH = 40  # of progress; each takes about as long as a pass of EM
_NOISES = 1 << 18


class Design(NamedTuple):
    """A network's sizes, which are multiples of 32, and how it is trained."""

    embedding: int
    state: int  # of each direction
    layers: int
    hidden: int  # of a head
    epochs: int
    dropout: float
    rate: float  # of learning, at its peak; it then falls evenly to nothing
    batch: int = 300  # words
    parts: int = 1  # of a batch, which threads can take side by side
    decay: float = 0.02  # of the weights, for each unit of the rate
    sparse_rate: float = 1.2e-2  # higher than the other, as a word's row is seldom visited
    stride: int = 1  # the heads after the first two learn from one batch in so many
    tags_given: float = 0.0  # the share of sentences that come with their tags, as a user's may


class Learner:
    """A network in training. Neither threads nor resuming change its bits."""

    def __init__(
        self,
        corpus: Corpus,
        vocabulary: Vocabulary,
        design: Design,
        seed: Sequence[int],
        vectors: Vectors | None = None,
    ) -> None:
        self._corpus, self._vocabulary, self._vectors = corpus, vocabulary, vectors
        self.design, self._seed = design, seed
        self.position = np.zeros(3, np.int64)  # the epoch, and its batches and words so far
        # Once glibc has freed so large a block, it keeps a batch's memory for the next batch.
        np.empty(30 << 20, np.uint8)
        counts = {kind: len(names) for kind, names in corpus.classes.items()}
        random = np.random.default_rng(seed)

        def drawn(shape: Shape) -> Weights:
            rows, columns = shape.size(counts)
            scale = shape.scale or max(rows - shape.has_bias, 1) ** -0.5
            values = random.standard_normal((rows, columns), np.float32) * np.float32(scale)
            values[rows - shape.has_bias :] = 0
            return Weights(values, shape, corpus.classes.get(str(shape.columns), ()), design.parts)

        size, inputs = design.state, design.embedding
        features = len(vocabulary.features) + (counts["tags"] if design.tags_given else 0)
        self.embeddings = drawn(Shape(features, inputs, has_bias=False, scale=0.1, is_sparse=True))
        self.habits = drawn(Shape(corpus.treebank_count, inputs, has_bias=False, scale=1e-9))
        self.layers = [
            (drawn(Shape(rows, 8 * size)), drawn(Shape(2 * size, 4 * size, has_bias=False)))
            for rows in [inputs] + [2 * size] * (design.layers - 1)
        ]
        self.heads: dict[str, dict[str, Weights]] = {}
        for head in corpus.heads:
            shapes = head.shapes(2 * size, design.hidden, counts)
            self.heads[head.name] = {name: drawn(shape) for name, shape in shapes.items()}
            head.initialise(self.heads[head.name])
        width = vectors.width if vectors else 0
        self.projection = drawn(Shape(width, inputs, scale=0.5 * width**-0.5)) if width else None
        if self.projection:
            self.projection.pace = PROJECTION_RATE
        self.weights = [self.embeddings, self.habits, *filter(None, [self.projection])]
        self.weights += [weights for layer in self.layers for weights in layer]
        self.weights += [weights for head in self.heads.values() for weights in head.values()]

    @property
    def state(self) -> list[Array]:
        """All that learning changes, in place."""
        return [
            self.position,
            *(own for each in self.weights for own in (each.state, each.answers)),
        ]

    def ticks_left(self) -> int:
        """How often the rest of its training will tick."""
        epoch, _, words = self.position.tolist()
        done = words * TICKS_PER_EPOCH // self._corpus.token_count
        return int((self.design.epochs - epoch) * TICKS_PER_EPOCH - done)

    def steps(self, epochs: int, threads: int, tick: Tick) -> Iterator[None]:
        """Learn until so many epochs are done, and yield after each batch."""
        design, total = self.design, self._corpus.token_count
        team, kept = Team(min(threads, design.parts)), np.float32(1 - design.dropout)
        widest = max(self._vectors.width if self._vectors else 0, 2 * design.state)
        while (epoch := int(self.position[0])) < epochs:
            random = np.random.default_rng([*self._seed, epoch + 1])
            noise = (
                random.random(max(_NOISES, 4 * widest * design.batch), np.float32) < kept
            ) / kept
            for parts in self._corpus.batches(design.batch, design.parts, random, self.position[1]):
                _, step, words = self.position.tolist()
                size = sum(len(part.words) - 2 * len(part.positions) for part in parts)
                calls = [
                    (part, Tape(part.starts, at, [*self._seed, epoch + 1, step, at], noise))
                    for at, part in enumerate(parts)
                ]
                for part in parts if step % design.stride else ():
                    del part.targets[2:]
                team.each(self.add_gradients, calls)
                progress = (epoch + (words + size / 2) / total) / design.epochs
                pace = min(progress / WARM_UP, 1 - progress)
                team.each(self._descend, [(weights, pace) for weights in self.weights])
                earlier = self.ticks_left()
                self.position[1:] += 1, size
                for _ in range(earlier - self.ticks_left()):
                    tick()
                yield
            self.position[:] = epoch + 1, 0, 0

    def add_gradients(self, batch: Batch, tape: Tape) -> None:
        """Go forwards and backwards through a batch."""
        if self.projection and self._vectors:
            vectors = Tensor(tape, self._vectors.read(batch), is_input=True)
            states = vectors.dropout().times(self.projection)
        else:
            states = Tensor(tape, zeros(len(batch.words), self.design.embedding))
        states.plus_rows(self.embeddings, self._features(batch, tape))
        if self._corpus.treebank_count > 1:
            states.plus_rows(self.habits, np.where(batch.treebanks, batch.treebanks, NONE)[:, None])
        for entering, recurrent in self.layers:
            states = states.dropout().times(entering).lstm(recurrent)
        states = states.dropout()
        for head, targets in zip(self._corpus.heads, batch.targets):
            if len(targets.chances):
                head.loss(states, self.heads[head.name], targets)
        tape.backwards()

    def network(self, shares: Sequence[float] = ()) -> Network:
        """The network as a model holds it, with a share of each other treebank's habits."""
        habits = sum(share * row for share, row in zip(shares, self.habits.values[1:]))
        layers = [[weights.values.copy() for weights in layer] for layer in self.layers]
        layers[0][0][-1] += (np.reshape(habits, (-1, 1)) * layers[0][0][:-1]).sum(axis=0)
        return Network(
            embeddings=stored(self.embeddings.values, self.embeddings.shape),
            layers=[
                Layer(*(stored(values, weights.shape) for values, weights in zip(*layer)))
                for layer in zip(layers, self.layers)
            ],
            hidden=self.design.hidden,
            heads={
                head: {name: stored(own.values, own.shape) for name, own in weights.items()}
                for head, weights in self.heads.items()
            },
            projection=stored(each.values, each.shape) if (each := self.projection) else None,
        )

    def _features(self, batch: Batch, tape: Tape) -> Array:
        rows = self._vocabulary.rows(batch.words, tape.random)
        if not self.design.tags_given:
            return rows
        tags, known = np.full(len(rows), NONE), batch.targets[0]  # the first head is for tags
        tags[known.places[:, 0]] = len(self._vocabulary.features) + known.classes[:, 0]
        is_given = tape.random.random(len(batch.positions)) < self.design.tags_given
        return np.column_stack([rows, np.where(is_given.repeat(np.diff(batch.starts)), tags, NONE)])

    def _descend(self, weights: Weights, pace: float) -> None:
        rate = self.design.sparse_rate if weights.shape.is_sparse else self.design.rate
        weights.descend(pace * weights.pace * rate, self.design.decay)
