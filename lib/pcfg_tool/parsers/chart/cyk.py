"""CYK: find every symbol over every span, from shorter spans to longer, in vector code.

One recurrence gives best trees, or with `sums` the total weight of all trees.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

from pcfg_tool import simd
from pcfg_tool.grammar.tables import Tags
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.guide_kernel import Guide
from pcfg_tool.parsers.chart.prepared import Prepared


class Beam(NamedTuple):
    """In each span, keep the items of `threshold` times the best weight, and the `rank` best.

    0 keeps all. With a `guide`, the threshold is for merits instead: see fast.py.
    """

    threshold: float = 0.0
    rank: int = 0
    guide: Guide | None = None


NO_BEAM = Beam()
# start, end, symbol, and how often it is expected: in all, with no unary parent, and as a tag.
Expected = tuple[int, int, int, float, float, float]


class _Filler(Protocol):
    def fill(self, chart: Chart, tags: Sequence[Tags]) -> None: ...
    def log_total(self, chart: Chart, tags: Sequence[Tags], root: int) -> float: ...
    def posteriors(
        self, chart: Chart, tags: Sequence[Tags], root: int, least: float
    ) -> tuple[float, list[Expected]]: ...


class Cyk:
    """A search for one grammar and one beam.

    With `whole`, only trees of all the words are wanted, so it skips items that none can hold.
    """

    def __init__(
        self,
        grammar: Prepared,
        beam: Beam = NO_BEAM,
        vector_set: str | None = None,
        whole: bool = False,
    ) -> None:
        self.is_exact = beam == NO_BEAM
        self._grammar = grammar
        self._beam = beam
        # A span's beam is measured from its best item, so it must see them all.
        self._root = grammar.root if whole and self.is_exact else None
        self._kernel = simd.load("pcfg_tool.parsers.chart.cyk_kernel", vector_set)

    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> None:
        """Put each item's best weight into the chart."""
        self._best.fill(chart, tags)

    def log_total(self, chart: Chart, tags: Sequence[Tags]) -> float:
        """The logarithm of the summed weight of all trees."""
        return self._sums.log_total(chart, tags, self._grammar.root)

    def posteriors(
        self, chart: Chart, tags: Sequence[Tags], least: float
    ) -> tuple[float, list[Expected]]:
        """That, and the items that a tree is expected to hold at least `least` times."""
        return self._sums.posteriors(chart, tags, self._grammar.root, least)

    @cached_property
    def _best(self) -> _Filler:
        return self._filler(sums=False)

    @cached_property
    def _sums(self) -> _Filler:
        return self._filler(sums=True)

    def _filler(self, sums: bool) -> _Filler:
        steps = self._grammar.total_steps if sums else self._grammar.best_steps
        index = self._grammar.index
        filler: _Filler = self._kernel.Filler(index, steps, sums, *self._beam, self._root)
        return filler
