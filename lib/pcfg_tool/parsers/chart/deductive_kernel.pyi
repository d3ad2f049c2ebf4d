from collections.abc import Sequence

from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.chart_kernel import Chart, Index

class Searcher:
    def __init__(
        self,
        index: Index,
        root: int,
        estimates: Sequence[float] | None,
        coarse_symbols: Sequence[int] | None = None,
        originals: Sequence[int] | None = None,
        threshold: float = 0,
        rank: int = 0,
    ) -> None: ...
    def fill(
        self, chart: Chart, tags: Sequence[Tags], exhaustive: bool, outside: Chart | None = None
    ) -> int: ...
