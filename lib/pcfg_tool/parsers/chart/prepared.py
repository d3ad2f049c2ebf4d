"""A grammar's tables, with all that the searches derive from them once."""

from functools import cached_property
from typing import TYPE_CHECKING

from pcfg_tool.grammar.arrays_kernel import group, take
from pcfg_tool.grammar.start import missing_start
from pcfg_tool.grammar.tables import ABSENT, Tables
from pcfg_tool.grammar.transform.closure import best_lifts, best_steps, lifting_rules, total_steps
from pcfg_tool.grammar.transform.empty import best_empty_weights, total_empty_weights
from pcfg_tool.parsers.chart.chart_kernel import Index

if TYPE_CHECKING:
    from array import array
    from decimal import Decimal


class Prepared:
    """InputError if the grammar has no best trees, as a cycle weighs more than 1."""

    def __init__(self, tables: Tables, start: str | None = None) -> None:
        self.tables = tables
        self.start = start or tables.start or "ROOT"
        self._columns = tables.parents, tables.lefts, tables.rights, tables.weights
        self.empty = best_empty_weights(*self._columns)
        self.lifts = best_lifts(tables, self.empty)
        self.best_steps = best_steps(tables, self.lifts)
        self.index = Index(tables, self.empty, self.lifts)

    @cached_property
    def root(self) -> int:
        """The start symbol's number."""
        root = self.tables.symbol(self.start)
        if root is None:
            raise missing_start(self.start, self.tables)
        return root

    @cached_property
    def without_duplicates(self) -> "tuple[Prepared, array[int]]":
        """With one symbol for intermediate ones that weigh alike; and by symbol, which that is."""
        from pcfg_tool.parsers.chart.duplicates_kernel import find_originals

        originals, kept, rights = find_originals(self.index, self.root)
        if len(kept) == len(self.tables.parents):
            return self, originals
        tables, symbols = self.tables, len(self.tables.kinds)
        parents, lefts = take(tables.parents, kept), take(tables.lefts, kept)
        parent_starts, by_parent = group(parents, 0, symbols)
        merged = Prepared.__new__(Prepared)
        vars(merged).update(vars(self))  # no lift and no empty rule has changed
        merged.tables = tables._replace(
            parents=parents,
            lefts=lefts,
            rights=rights,
            weights=take(tables.weights, kept),
            left_starts=group(lefts, ABSENT, symbols)[0],
            parent_starts=parent_starts,
            by_parent=by_parent,
        )
        merged.index = Index(merged.tables, self.empty, self.lifts)
        return merged, originals

    @cached_property
    def total_empty(self) -> "dict[int, Decimal]":
        """The summed weight of each symbol's empty trees. It may be less than any double."""
        from decimal import Context, Decimal, localcontext

        with localcontext(Context()):
            return total_empty_weights(*self._columns, Decimal)

    @cached_property
    def total_lifts(self) -> "dict[tuple[int, int], Decimal]":
        """For each (parent, child), the summed weight of the ways to cover the same words."""
        from decimal import Context, Decimal, localcontext

        lifts: dict[tuple[int, int], Decimal] = {}
        with localcontext(Context()):
            for pair, rule, sibling in lifting_rules(self.tables, self.total_empty):
                weight = Decimal(self.tables.weights[rule]) * self.total_empty.get(sibling, 1)
                lifts[pair] = lifts.get(pair, 0) + weight
        return lifts

    @cached_property
    def total_steps(self) -> "list[tuple[int, int, Decimal]]":
        """The unary steps for sums over all trees. A long chain may weigh less than any double."""
        from decimal import Context, Decimal, localcontext

        with localcontext(Context()):
            return total_steps(self.tables, self.total_empty, Decimal)
