"""A grammar's tables, with all that the searches derive from them once."""

from functools import cached_property

from pcfg_tool.errors import InputError, option, quoted
from pcfg_tool.grammar.tables import Tables
from pcfg_tool.grammar.transform.closure import Step, best_lifts, best_steps, total_steps
from pcfg_tool.grammar.transform.empty import best_empty_weights, total_empty_weights
from pcfg_tool.parsers.chart.chart_kernel import Index
from pcfg_tool.trees.binarise import original_label

_USUAL_STARTS = ("ROOT", "TOP", "VROOT", "S", "START", "SIGMA")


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
    def total_steps(self) -> list[Step]:
        """The unary steps for sums over all trees."""
        return total_steps(self.tables, total_empty_weights(*self._columns))


def missing_start(start: str, tables: Tables) -> InputError:
    """The error for a start symbol that the grammar lacks."""
    advice = f"name one with {option('start')} (likely: {', '.join(likely_starts(tables))})"
    return InputError(f"the grammar has no start symbol {quoted(start)}; {advice}")


def likely_starts(tables: Tables) -> list[str]:
    """The labels that are no rule's child or have a usual name, else those with the most rules."""
    children = {*tables.lefts, *tables.rights}
    symbols = {label: at for label, at in tables.symbols().items() if original_label(label)}
    ranked = sorted(symbols, key=lambda label: -len(tables.rules_of(symbols[label])))
    unused = [label for label in ranked if symbols[label] not in children]
    usual = [label for label in _USUAL_STARTS if label in symbols]
    phrases = [label for label in unused if tables.rules_of(symbols[label])]
    return list(dict.fromkeys(phrases[:3] + usual or unused or ranked))[:5]
