from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.lexicalised.parser import Readings, Scorer

def lexicalise(
    coarse: Forest, fine: Forest, grammar: Scorer, readings: Readings, beam: float, keeps_all: bool
) -> None: ...
def keep_best(forest: Forest, count: int) -> None: ...
