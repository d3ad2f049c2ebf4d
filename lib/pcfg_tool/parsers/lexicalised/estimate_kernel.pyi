from collections.abc import Sequence

class Estimator:
    def __init__(
        self,
        outcome: int,
        contexts: list[list[int]],
        discount: float,
        diversity: float,
        novel: bool,
    ) -> None: ...
    def count(self, rows: bytes) -> None: ...
    def probability(self, fields: Sequence[int], base: float) -> float: ...
