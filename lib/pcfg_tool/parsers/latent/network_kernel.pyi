from array import array
from typing import Any

from pcfg_tool.grammar.latent.model import Network

class Lstm:
    def __init__(self, network: Any) -> None: ...
    def read(self, word_features: Any) -> tuple[Any, Any]: ...

class Scorer(Lstm):
    def __init__(self, network: Network) -> None: ...

class Scores:
    def __init__(self, scorers: list[Scorer], word_features: Any, word_vectors: Any) -> None: ...
    def spans(
        self, phrases: int, threshold: float, power: float, limit: float, by_marginals: bool
    ) -> tuple[array[int], Any]: ...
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
