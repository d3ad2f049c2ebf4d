from array import array
from collections.abc import Iterable
from typing import Any

from pcfg_tool.neural.network import Network

class Trunk:
    def __init__(self, network: Network, head: str) -> None: ...
    def read(self, word_features: Any) -> tuple[Any, Any]: ...

class Scorer(Trunk): ...

class Scores:
    states: list[Any]
    def __init__(
        self,
        scorers: list[Scorer],
        word_features: Any,
        word_vectors: Any,
        closed: Iterable[tuple[int, int]] = (),
        keeps_states: bool = False,
    ) -> None: ...
    def spans(
        self, phrases: int, threshold: float, power: float, limit: float, by_marginals: bool
    ) -> tuple[array[int], Any]: ...
    def likely(self, threshold: float) -> list[tuple[int, int]]: ...
    def labelled(self, phrases: int, spans: list[tuple[int, int]]) -> tuple[list[float], Any]: ...
    def tag_scores(self) -> Any: ...
    def readings(
        self,
        keys: list[list[str]],
        given: list[int],
        entries: list[dict[str, int]],
        weights: list[float],
        first_tag: int,
        power: float,
        margin: float,
    ) -> tuple[array[int], array[int], array[float], array[int]]: ...
