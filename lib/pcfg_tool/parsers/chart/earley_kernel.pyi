from collections.abc import Sequence

from pcfg_tool.grammar.tables import Tags
from pcfg_tool.grammar.transform.closure import Step
from pcfg_tool.parsers.chart.chart_kernel import Chart, Index

class Recogniser:
    def __init__(self, index: Index, steps: Sequence[Step], root: int) -> None: ...
    def fill(
        self, chart: Chart, tags: Sequence[Tags], budget: int, lists_expected: bool
    ) -> tuple[int, list[int]]: ...
