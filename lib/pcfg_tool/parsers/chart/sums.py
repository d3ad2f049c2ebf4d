"""Sums over all of a sentence's trees: its total weight, and how likely each item is."""

import math
from collections.abc import Sequence

from pcfg_tool.parsers.base import PastLimit
from pcfg_tool.parsers.chart.cyk import Cyk, Expected
from pcfg_tool.parsers.chart.workspace import Workspace


class Sums:
    """Tries its searches in turn, until one finds a tree."""

    def __init__(self, workspace: Workspace, searches: Sequence[Cyk]) -> None:
        self.workspace = workspace
        self._searches = searches
        workspace.grammar.total_steps  # noqa: B018 (refuse endless sums before any sentence)

    def log_total(self, words: Sequence[str]) -> float:
        """The logarithm of the summed weight of all trees; NoParse if there is none."""
        return self.posteriors(words, None)[0]

    def posteriors(self, words: Sequence[str], least: float | None) -> tuple[float, list[Expected]]:
        """That, and the items that a tree is expected to hold at least `least` times."""
        workspace = self.workspace
        tags = workspace.tags(words)
        items: list[Expected]
        with workspace.chart() as chart:
            for search in self._searches:
                if least is None:
                    total, items = search.log_total(chart, tags), []
                else:
                    total, items = search.posteriors(chart, tags, least)
                workspace.searched(chart)
                if math.isfinite(total):
                    return total, items
            # Sums are scaled word by word, which extreme weights can defeat. Logarithms can tell.
            search.fill(chart, tags, exhaustive=False)
            workspace.searched(chart)
            if chart.score(workspace.root, 0, len(words)) > -math.inf:
                raise PastLimit("its items' weights lie too far apart to be summed in doubles")
        raise workspace.no_tree(search.is_exact)
