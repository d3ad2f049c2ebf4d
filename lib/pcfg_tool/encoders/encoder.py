"""Run an encoder in ONNX Runtime, for a vector for each word of a sentence."""

from collections.abc import Callable, Sequence

import numpy as np

from pcfg_tool.encoders import extra
from pcfg_tool.encoders.blueprint import GRAPH, TOKENIZER, Blueprint
from pcfg_tool.encoders.cache import cached
from pcfg_tool.encoders.packing import Array
from pcfg_tool.encoders.pieces import Cutter
from pcfg_tool.encoders.sources import Say

LIMIT = 8.0  # in standard deviations, on each number of a vector


class Encoder:
    """Several threads may use one at once."""

    def __init__(self, blueprint: Blueprint, source: str | None, say: Say) -> None:
        """`source` is a folder with the encoder's files, if they are not where they were."""
        extra.require(extra.TO_PARSE)
        import onnxruntime

        folder = cached(blueprint, source, say)
        settings = onnxruntime.SessionOptions()
        settings.intra_op_num_threads = 1  # sentences run side by side
        settings.log_severity_level = 4  # its errors come as exceptions too
        settings.enable_mem_pattern = False  # it would keep a plan for each length
        self._session = onnxruntime.InferenceSession(
            folder / GRAPH, settings, providers=["CPUExecutionProvider"]
        )
        self._cutter = Cutter((folder / TOKENIZER).read_text("utf-8"), blueprint.window)
        self.width = blueprint.width

    def vectors(self, words: Sequence[str]) -> Array:
        """The mean of each word's pieces; zeros for a word with none.

        A sentence is read alone: in a batch, its 8-bit rounding would depend on the others.
        """
        cut = self._cutter.cut(words)
        vectors = np.zeros((len(words), self.width), np.float32)
        if cut.windows:
            states = np.vstack([self.states(pieces)[kept] for pieces, kept in cut.windows])
            for vector, rows in zip(vectors, cut.words):
                if rows.start < rows.stop:
                    states[rows].mean(axis=0, out=vector)
        return vectors.clip(-LIMIT, LIMIT, out=vectors)

    def between_edges(self, width: int) -> Callable[[Sequence[str]], Array]:
        """A function like `vectors`, with a row of zeros at each end and zeros up to a width."""
        return lambda words: np.pad(self.vectors(words), ((1, 1), (0, width - self.width)))

    def states(self, pieces: list[int]) -> Array:
        """A vector for each piece of a window."""
        states: Array = self._session.run(None, {"pieces": np.array([pieces], np.int64)})[0]
        return states
