"""A teacher's trees and probabilities, in files. They are model-labelled: nobody checked them."""

import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

import msgspec

from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.training.neural.corpus import Example
from pcfg_tool.training.span.teaching import Teacher
from pcfg_tool.trees.brackets import read_tree

_Shard = list[tuple[str, dict[str, list[tuple[object, ...]]]]]


def shard_bytes(teacher: Teacher, sentences: Sequence[Sequence[str]], jobs: int) -> bytes:
    """The file for some sentences."""
    examples = ordered_map(teacher.example, sentences, jobs)
    rows = [(str(example.tree), example.probabilities) for example in examples]
    return zlib.compress(msgspec.msgpack.encode(rows), 1)


def read_shard(path: Path) -> Iterator[Example]:
    """The examples in a file."""
    rows = msgspec.msgpack.decode(zlib.decompress(path.read_bytes()), type=_Shard)
    return (Example(read_tree(tree), probabilities=targets) for tree, targets in rows)
