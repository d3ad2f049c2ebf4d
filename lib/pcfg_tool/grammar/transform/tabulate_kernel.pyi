from array import array

from pcfg_tool.grammar.rules import Entry, Rule

_Columns = tuple[array[int], array[int], array[int], array[float]]

def number_rules(rules: dict[Rule, float], numbers: dict[object, int]) -> _Columns: ...
def number_lexicon(
    lexicon: dict[Entry, float], numbers: dict[object, int]
) -> tuple[list[bytes], array[int], array[float]]: ...
def hashes(words: list[bytes], buckets: int) -> array[int]: ...
def joined(texts: list[bytes], order: array[int]) -> tuple[bytes, array[int]]: ...
def factor(
    parents: array[int],
    lefts: array[int],
    rights: array[int],
    weights: array[float],
    nullable: bytes,
) -> tuple[_Columns, int]: ...
