from collections.abc import Iterable

from pcfg_tool.neural.network_kernel import Scores
from pcfg_tool.parsers.base import Posteriors
from pcfg_tool.trees import Tree

SUREST: float
NETWORKS_SUREST: float

def network_posteriors(
    scores: Scores, trees: Iterable[Tree], symbols: dict[str, int], none: int
) -> Posteriors: ...
def log_odds(posterior: float, surest: float) -> float: ...
def calibrated(
    posteriors: Posteriors,
    slope: float,
    intercept: float,
    own: Posteriors | None = None,
    own_slope: float = 0,
) -> Posteriors: ...
