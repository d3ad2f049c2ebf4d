from array import array

from pcfg_tool.parsers.chart.chart_kernel import Index

def find_originals(index: Index, root: int) -> tuple[array[int], array[int], array[int]]: ...
