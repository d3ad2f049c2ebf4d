from pcfg_tool.parsers.latent.coarse import CoarseGrammar
from pcfg_tool.parsers.latent.evidence import Evidence
from pcfg_tool.parsers.latent.forest_kernel import Forest

def fill_forest(
    forest: Forest, grammar: CoarseGrammar, evidence: Evidence, threshold: float, least_odds: float
) -> bool: ...
