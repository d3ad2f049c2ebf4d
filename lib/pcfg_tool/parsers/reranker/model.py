"""What a reranker's file holds."""

from math import isfinite

import msgspec

from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.kinds import BASES

KIND = "reranker"
VERSION = 1
LIST_LENGTH = 50


class Base(msgspec.Struct):
    """The parser that makes the lists."""

    kind: str  # one of BASES
    content: memoryview  # the file of a model, or of a compiled grammar
    start: str | None = None  # a grammar's


class Model(msgspec.Struct):
    """A linear model: a tree's score is the sum of its features' weights."""

    trees: int
    seed: int
    folds: int
    base_f1: float  # of the first trees of the held-out lists
    oracle_f1: float  # of their best trees
    syntactic_heads: str  # tables of head rules, whole, as the features depend on them
    content_heads: str
    trust: float  # the weight of the base parser's log weight
    hashes: memoryview  # uint32: the CRC-32 of each feature's name
    weights: memoryview  # float32
    base: Base


def model_bytes(model: Model) -> bytes:
    """A reranker's file."""
    return pack(KIND, VERSION, model)


def read_model(stored: Stored) -> Model:
    """The reranker in a file."""
    model = stored.body(KIND, VERSION, Model)
    if not (
        model.base.kind in BASES
        and len(model.hashes) == len(model.weights)
        and len(model.weights) % 4 == 0
        and isfinite(sum(model.weights.cast("f")))
        and abs(model.trust) < 1e6
    ):
        raise stored.damaged()
    return model
