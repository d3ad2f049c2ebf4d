from pcfg_tool.parsers.chart.chart_kernel import Index

class Guide:
    def __init__(self, index: Index, root: int) -> None: ...
