from array import array

from pcfg_tool.grammar.transform.tabulate import Columns

class Unusual(Exception): ...

def number_lines(
    rules: str, lexicon: str
) -> tuple[list[bytes], Columns, list[bytes], array[int], array[float]]: ...
