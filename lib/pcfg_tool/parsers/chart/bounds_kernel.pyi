from pcfg_tool.parsers.chart.chart_kernel import Index

def best_outside(
    index: Index, root: int, word_weight: float = 0, most_passes: int = 0
) -> list[tuple[float, float]] | None: ...
