from collections.abc import Sequence

from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.chart_kernel import Chart, Index

class Searcher:
    def __init__(
        self,
        index: Index,
        root: int,
        estimates: Sequence[tuple[float, float]] | None,
        toll: float,
        threshold: float,
        rank: int,
    ) -> None: ...
    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool, floor: float) -> int: ...
