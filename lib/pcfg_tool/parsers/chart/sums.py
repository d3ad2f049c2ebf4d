"""Sums over all of a sentence's trees: its total weight, and how likely each item is."""

import math
from collections.abc import Sequence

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
        """The log total, and the items that a tree is expected to hold at least `least` times."""
        workspace = self.workspace
        tags = workspace.tags(words)
        with workspace.chart() as chart:
            for search in self._searches:
                total, items = search.sums(chart, tags, least)
                workspace.searched(chart)
                if total > -math.inf:
                    return total, items
        raise workspace.no_tree(search.is_exact)
