"""An encoder's vectors for a treebank's words, in a file, so that memory does not grow with it.

The file has a digest of the encoder and the words, then a byte for each number of each vector.
"""

import hashlib
import os
from collections.abc import Callable
from itertools import islice
from typing import IO

import msgspec
import numpy as np

from pcfg_tool.encoders.blueprint import Blueprint
from pcfg_tool.encoders.encoder import LIMIT, Encoder
from pcfg_tool.neural.arrays import Array
from pcfg_tool.neural.network import whole_vectors
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.training.neural.corpus import Batch, Corpus

MAGIC = b"pcfg_tool vectors\n"
_STEP = np.float32(LIMIT / 127)


class Vectors:
    """Goes on from what its file has, if that is of the same encoder and words."""

    def __init__(self, file: IO[bytes], blueprint: Blueprint, corpus: Corpus) -> None:
        self.blueprint, self.width = blueprint, whole_vectors(blueprint.width)
        self._file, self._corpus = file, corpus
        digest = hashlib.sha256(msgspec.msgpack.encode([blueprint, list(corpus.words)]))
        digest.update(corpus.digest.digest())
        self.head = MAGIC + digest.digest()
        if os.pread(file.fileno(), len(self.head), 0) != self.head:
            file.truncate(0)
            file.write(self.head)
        size, end, self._done = file.seek(0, os.SEEK_END), len(self.head), 0
        for words in corpus.sentences():
            if end + len(words) * self.width > size:
                break
            end, self._done = end + len(words) * self.width, self._done + 1
        file.truncate(file.seek(end))

    @property
    def missing(self) -> int:
        """How many sentences are still to be encoded."""
        return self._corpus.tree_count - self._done

    def fill(self, encoder: Encoder, threads: int, tick: Callable[[], None]) -> None:
        """Encode the sentences that are missing."""
        sentences = islice(self._corpus.sentences(), self._done, None)
        for vectors in ordered_map(encoder.vectors, sentences, threads):
            rows = np.zeros((len(vectors), self.width), np.int8)
            rows[:, : vectors.shape[1]] = np.rint(vectors / _STEP)
            self._file.write(rows.tobytes())
            self._done += 1
            tick()
        self._file.flush()

    def read(self, batch: Batch) -> Array:
        """A vector for each of a batch's rows; the edges have zeros."""
        edge, pieces = bytes(self.width), []
        for first, length in zip(batch.positions.tolist(), (np.diff(batch.starts) - 2).tolist()):
            place = len(self.head) + first * self.width
            pieces += [edge, os.pread(self._file.fileno(), length * self.width, place), edge]
        return np.frombuffer(b"".join(pieces), np.int8).reshape(-1, self.width) * _STEP
