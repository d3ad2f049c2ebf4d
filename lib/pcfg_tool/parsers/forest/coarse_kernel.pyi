from pcfg_tool.parsers.forest.brackets import Forced
from pcfg_tool.parsers.forest.coarse import CoarseGrammar
from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.forest.rules import Evidence

def fill_forest(
    forest: Forest,
    grammar: CoarseGrammar,
    evidence: Evidence,
    threshold: float,
    least_odds: float,
    forced: Forced | None = None,
) -> bool: ...
