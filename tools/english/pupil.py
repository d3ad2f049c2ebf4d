"""Train the pupil, which also knows words by the encoder's embeddings of them.

Its networks read those through a projection, as the teacher's read the encoder. In the end each
word's projected vector goes into the table of features, so that the model needs no encoder and yet
knows words that its text lacked.
"""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from pcfg_tool.neural.arrays import Array, raw
from pcfg_tool.neural.network import Network, Shape
from pcfg_tool.neural.weights import stored, unpacked
from pcfg_tool.neural.words import features, numbered
from pcfg_tool.parsers.span.model import Model
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.training.neural.checkpoint import Checkpoint
from pcfg_tool.training.neural.corpus import Batch, Corpus, Example
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.span.examples import read_examples
from pcfg_tool.training.span.plan import Plan
from pcfg_tool.training.span.run import trained
from pcfg_tool.training.span.trainer import Trainer

FORGETTING = 0.75  # a word seen n times has no vector with a chance of this / (2 * this + n)
PIECES = 47_000  # the most frequent; many of the rest are scraps of program code
SPACE = "Ġ"  # opens the pieces that begin a word


def embeddings_in(folder: Path) -> dict[str, Array]:
    """RoBERTa's embedding of each word that is one piece; of its lower case, if that is one."""
    import safetensors

    pieces = json.loads((folder / "tokenizer.json").read_text("utf-8"))["model"]["vocab"]
    with safetensors.safe_open(folder / "model.safetensors", "numpy") as file:
        table = file.get_tensor("roberta.embeddings.word_embeddings.weight")
    words = [piece[1:] for piece, at in pieces.items() if piece[0] == SPACE and at < PIECES]
    words.sort(key=lambda word: (word.islower(), -pieces[SPACE + word]))
    plain = (word for word in words if word.isascii() and word.isalpha())
    return {word.lower(): table[pieces[SPACE + word]] for word in plain}


class WordVectors:
    """Stands in for an encoder's `Vectors`, with one vector for all uses of a word."""

    blueprint = None

    def __init__(self, embeddings: Mapping[str, Array], corpus: Corpus) -> None:
        words = sorted(embeddings)
        table = np.array([embeddings[word] for word in words])
        self.names, self.width = [features(word)[0] for word in words], table.shape[1]
        self.table = np.zeros((len(words) + 1, self.width), np.float32)  # the last row is for none
        self.table[:-1] = (table - table.mean(axis=0)) / table.std(axis=0)
        numbers = numbered(self.names)
        self._rows = np.array([*(numbers.get(features(w)[0], -1) for w in corpus.words), -1])
        seen = np.bincount(self._rows[:-1] + 1, corpus.word_counts)[self._rows + 1]
        self._forgetting = FORGETTING / (2 * FORGETTING + seen)

    def read(self, batch: Batch) -> Array:
        """A vector for each row. Rare words may lack theirs, as unknown words will."""
        chances = np.random.default_rng(batch.positions).random(len(batch.words))
        is_kept = chances >= self._forgetting[batch.words]
        return self.table[np.where(is_kept, self._rows[batch.words], -1)]


class Pupil(Trainer):
    """A trainer whose model has the words' vectors among its embeddings."""

    def __init__(
        self, bank: Treebank, corpus: Corpus, plan: Plan, threads: int, vectors: WordVectors
    ) -> None:
        super().__init__(bank, corpus, plan, threads, vectors)
        self._words = vectors

    def model(self) -> Model:
        model = super().model()
        names = list(dict.fromkeys(model.words.features + self._words.names))
        return replace(
            model,
            words=replace(model.words, features=names),
            networks=[self._folded(network, names) for network in model.networks],
            fast_network=model.fast_network and self._folded(model.fast_network, names),
        )

    def _folded(self, network: Network, names: list[str]) -> Network:
        """The same network, with no projection."""
        numbers, projection = numbered(names), unpacked(network.projection)
        table = unpacked(network.embeddings)
        table = np.pad(table, ((0, len(names) - len(table)), (0, 0)))
        table[[numbers[name] for name in self._words.names]] += _product(
            self._words.table[:-1], projection[:-1]
        )
        first, *others = network.layers
        entering = unpacked(first.entering)
        bias = raw(entering[-1] + _product(projection[-1:], entering[:-1])[0], np.float32)
        return replace(
            network,
            embeddings=stored(table, Shape(*table.shape, has_bias=False)),
            layers=[replace(first, entering=replace(first.entering, bias=bias)), *others],
            projection=None,
        )


def taught(
    examples: Iterable[Example],
    embeddings: Mapping[str, Array],
    plan: Plan,
    options: TrainOptions,
    monitor: Monitor,
) -> Model:
    """The pupil, trained."""
    bank, corpus = read_examples(examples, monitor)
    pupil = Pupil(bank, corpus, plan, options.jobs, WordVectors(embeddings, corpus))
    checkpoint = Checkpoint(options.checkpoint, corpus, plan, bank.chains)
    return trained(pupil, plan.stages, checkpoint, options, monitor)


def _product(left: Array, right: Array) -> Array:
    """In doubles, so that the order in which a library sums does not show."""
    return left.astype(np.float64) @ right.astype(np.float64)
