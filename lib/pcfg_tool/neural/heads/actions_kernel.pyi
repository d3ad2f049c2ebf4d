from collections.abc import Sequence
from typing import Any

from pcfg_tool.trees import Tree
from pcfg_tool.trees.transitions import Action

def features(move_starts: list[int], derivations: Any, sentence_starts: Any) -> bytearray: ...
def memory_needed(length: int, width: int) -> int: ...
def search(
    move_starts: list[int],
    gap_vectors: Any,
    stack_vectors: Any,
    weights: Any,
    width: int,
    wanted: int,
) -> list[tuple[float, list[int]]]: ...
def built(actions: list[Action], derivation: list[int], tagged_words: list[Tree]) -> Tree: ...
def with_tags(
    scores: Any, tags: list[str], words: Sequence[str], given: Sequence[str]
) -> list[Tree]: ...
