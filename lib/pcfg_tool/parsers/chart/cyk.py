"""CYK: find every symbol over every span, from shorter spans to longer, in vector code.

One recurrence gives best trees, or with `sums` the total weight of all trees. viterbi_kernel.pyx
has the first, and cyk_kernel.pyx the second and the guided beam.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple, Protocol

from pcfg_tool import simd
from pcfg_tool.grammar.tables import Tags
from pcfg_tool.grammar.transform.closure import Step
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.guide_kernel import Guide
from pcfg_tool.parsers.chart.prepared import Prepared

if TYPE_CHECKING:
    from array import array
    from decimal import Decimal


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


class Tallies(NamedTuple):
    """A sentence's log total, and how often its trees are expected to use each of some things."""

    log_total: float
    rules: "array[float]"  # by rule of the tables, over spans in which no child is empty or alone
    lifts: "array[float]"  # in the order of `Prepared.total_lifts`
    tags: "array[float]"  # word by word, in the order of each word's tags


class _Filler(Protocol):
    def fill(self, chart: Chart, tags: Sequence[Tags]) -> None: ...


class _Summer(_Filler, Protocol):
    def sums(
        self, chart: Chart, tags: Sequence[Tags], root: int, least: float | None
    ) -> tuple[float, list[Expected]] | None: ...

    def tallies(
        self, chart: Chart, tags: Sequence[Tags]
    ) -> "tuple[float, array[float], array[float], array[float]] | None": ...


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
        self._vector_set = vector_set

    def fill(self, chart: Chart, tags: Sequence[Tags], exhaustive: bool) -> None:
        """Put each item's best weight into the chart."""
        self._best.fill(chart, tags)

    def sums(
        self, chart: Chart, tags: Sequence[Tags], least: float | None
    ) -> tuple[float, list[Expected]]:
        """The logarithm of all trees' summed weight, and the items expected at least `least` times.

        Doubles, rescaled at each word, are quick, and serve unless a span's items lie hundreds of
        orders of magnitude apart. Then the sentence is summed again in logarithms.
        """
        root = self._grammar.root
        found = self._sums and self._sums.sums(chart, tags, root, least)
        found = found or self._log_sums.sums(chart, tags, root, least)
        assert found
        return found

    def tallies(self, chart: Chart, tags: Sequence[Tags]) -> Tallies:
        """The expected counts of inside-outside re-estimation, for a search with `whole`."""
        found = self._sums and self._sums.tallies(chart, tags)
        found = found or self._log_sums.tallies(chart, tags)
        assert found
        return Tallies(*found)

    @cached_property
    def _best(self) -> _Filler:
        index, steps, beam = self._grammar.index, self._grammar.best_steps, self._beam
        filler: _Filler
        if beam.guide:
            filler = self._filler("best", steps, beam)
        elif self._root is None:
            filler = self._kernel("viterbi").Filler(index, steps, *beam[:2], None)
        else:
            merged, originals = self._grammar.without_duplicates
            filler = self._kernel("viterbi").Filler(
                merged.index, steps, 0, 0, self._root, originals
            )
        return filler

    @cached_property
    def _sums(self) -> _Summer | None:
        steps, lifts = self._steps_and_lifts(float)
        is_in_range = all(1e-300 < weight < 1e300 for _, _, weight in steps + lifts)
        return self._filler("sums", steps, self._beam, lifts) if is_in_range else None

    @cached_property
    def _log_sums(self) -> _Summer:
        from decimal import Context

        ln = Context().ln
        steps, lifts = self._steps_and_lifts(lambda weight: float(ln(weight)))
        return self._filler("log sums", steps, NO_BEAM if self._beam.guide else self._beam, lifts)

    def _steps_and_lifts(
        self, score: "Callable[[Decimal], float]"
    ) -> tuple[list[Step], list[Step]]:
        steps, lifts = self._grammar.total_steps, self._grammar.total_lifts.items()
        return (
            [(source, target, score(weight)) for source, target, weight in steps],
            [(child, parent, score(weight)) for (parent, child), weight in lifts],
        )

    def _filler(
        self, semiring: str, steps: list[Step], beam: Beam, lifts: list[Step] | None = None
    ) -> _Summer:
        index, kernel = self._grammar.index, self._kernel("cyk")
        filler: _Summer = kernel.Filler(index, steps, semiring, *beam, self._root, lifts)
        return filler

    def _kernel(self, name: str) -> ModuleType:
        return simd.load(f"pcfg_tool.parsers.chart.{name}_kernel", self._vector_set)
