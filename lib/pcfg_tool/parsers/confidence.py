"""Ask any parser for its trees with their phrases' posteriors, which some do not have."""

from collections.abc import Callable, Sequence
from typing import Any

from pcfg_tool.errors import InputError
from pcfg_tool.parsers.base import Parse, PosteriorParser, Posteriors
from pcfg_tool.parsers.options import ParseOptions

Weighing = Callable[[Sequence[str], int], tuple[list[Parse], Posteriors | None]]


def weighing(parser: Any, options: ParseOptions, is_model: bool) -> Weighing:
    """`parses_and_posteriors` for what `build` gave."""
    if isinstance(parser, PosteriorParser):
        return parser.parses_and_posteriors
    if not is_model and (workspace := getattr(parser, "workspace", None)):
        from pcfg_tool.parsers.chart.cyk import Cyk
        from pcfg_tool.parsers.chart.fast import widening_searches
        from pcfg_tool.parsers.chart.posteriors import WithPosteriors
        from pcfg_tool.parsers.chart.sums import Sums
        from pcfg_tool.parsers.tagged_grammar import TaggedSums

        grammar = workspace.grammar
        searches = (
            widening_searches(grammar)
            if options.fast and not options.tagged
            else [Cyk(grammar, whole=True)]
        )
        try:
            sums = (TaggedSums if options.tagged else Sums)(workspace, searches)
            return WithPosteriors(parser, sums).parses_and_posteriors
        except InputError as error:
            options.warn(f"phrases get no confidence: {error.cause}")
    return lambda words, count: (list(parser.parses(words, count)), None)
