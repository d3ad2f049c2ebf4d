"""Deductive parsing (Knuth 1977): take items from a priority queue, best first, until the root."""

from collections.abc import Sequence

from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.rules import show_rule
from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.cyk import NO_BEAM, Beam
from pcfg_tool.parsers.chart.deductive_kernel import Searcher
from pcfg_tool.parsers.chart.prepared import Prepared


class Deductive:
    """A search for one grammar. `estimates`, a log weight by symbol, are added to priorities."""

    def __init__(
        self, grammar: Prepared, beam: Beam = NO_BEAM, estimates: Sequence[float] | None = None
    ) -> None:
        self.is_exact = beam == NO_BEAM
        originals = None
        # A beam counts duplicates, and their estimates differ.
        if self.is_exact and estimates is None:
            grammar, originals = grammar.without_duplicates
        self._searcher = Searcher(
            grammar.index,
            grammar.root,
            estimates,
            originals=originals,
            threshold=beam.threshold,
            rank=beam.rank,
        )

    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> int:
        """Search until the best tree is found, or for all. Give the items taken from the queue."""
        return self._searcher.fill(chart, tags, exhaustive)


def refuse_weights_above_one(grammar: Prepared) -> None:
    """Best-first search is right only if no rule can make an item better than its parts."""
    tables = grammar.tables
    if max(tables.weights, default=0) > 1 or max(tables.entry_weights, default=0) > 1:
        rule, weight = max(tables.grammar().productions().items(), key=lambda pair: pair[1])
        raise InputError(
            f"the rule {show_rule(*rule)} has the weight {weight:g}, and deductive and A* search "
            f"are wrong with weights above 1; {option('paradigm', 'cyk')} takes them"
        )
