from pcfg_tool.parsers.chart.chart_kernel import Index

def best_outside(
    index: Index, root: int, weighs_words: bool = True
) -> list[tuple[float, float]] | None: ...
