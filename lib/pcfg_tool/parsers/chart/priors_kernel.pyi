from array import array

from pcfg_tool.parsers.chart.chart_kernel import Index

def priors(index: Index, root: int, levels: int) -> array[float]: ...
