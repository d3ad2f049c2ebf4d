from collections.abc import Sequence
from typing import Any

def features(move_starts: list[int], derivation: Sequence[int]) -> bytearray: ...
def memory_needed(length: int, width: int) -> int: ...
def search(
    move_starts: list[int],
    gap_vectors: Any,
    stack_vectors: Any,
    weights: Any,
    width: int,
    wanted: int,
) -> list[tuple[float, list[int]]]: ...
def best_columns(scores: Any, count: int) -> list[int]: ...
