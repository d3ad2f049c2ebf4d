from collections.abc import Sequence

from pcfg_tool.grammar.closure import Lifts
from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.chart_kernel import Chart, Index

class Searcher:
    def __init__(
        self,
        index: Index,
        lifts: Lifts,
        root: int,
        outside: Sequence[float],
        threshold: float,
        rank: int,
    ) -> None: ...
    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> int: ...
