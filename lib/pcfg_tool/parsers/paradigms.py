"""The parser for a plain grammar: the search, the beam and the decoder that the options name."""

from typing import TYPE_CHECKING

from pcfg_tool.errors import OptionError, option
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.parsers.base import Parser
from pcfg_tool.parsers.chart.cyk import NO_BEAM, Beam, Cyk
from pcfg_tool.parsers.chart.parser import ChartParser
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.trees.unknown import STAND_INS

if TYPE_CHECKING:
    from pcfg_tool.parsers.plain import PlainGrammar


def grammar_parser(files: GrammarFiles, options: ParseOptions) -> Parser | Sums:
    """A parser, or for `probability` the sums."""
    _refuse_clashes(options)
    workspace = workspace_for(files, options)
    grammar = workspace.grammar
    beam = Beam(options.threshold_beam, options.rank_beam)
    if options.probability or options.search == "cyk":
        return _cyk_parser(files, workspace, _cyk(grammar, beam, options), options)
    if options.search == "deductive":
        return _deductive_parser(files, workspace, beam, options)
    if options.search == "earley":
        return _earley_parser(files, workspace, options)
    return _backtracking_parser(files, workspace, options)


def workspace_for(files: GrammarFiles, options: ParseOptions) -> Workspace:
    """The grammar made ready, with the options' start symbol, unknown words and memory."""
    grammar = Prepared(files.tables, options.start)
    workspace = Workspace(grammar, STAND_INS[options.unknown], options.max_memory)
    workspace.counts_items = options.stats
    _warn_of_missing_unk(workspace, options)
    return workspace


def _refuse_clashes(options: ParseOptions) -> None:
    search = option("paradigm", options.search)
    if options.search != "deductive":
        options.refuse(search, "astar")
    if options.fast:
        options.refuse(option("fast", True), "threshold_beam", "rank_beam")
    if options.search != "cyk" and (options.fast or options.decode == "max-recall"):
        both = f"{option('fast', True)} and {option('decode', 'max-recall')}"
        raise OptionError(f"{both} go with {option('paradigm', 'cyk')} alone")
    if options.search not in ("cyk", "deductive"):
        options.refuse(search, "threshold_beam", "rank_beam")


def _cyk_parser(
    files: GrammarFiles, workspace: Workspace, searches: list[Cyk], options: ParseOptions
) -> Parser | Sums:
    parser: Parser | Sums
    if options.probability:
        parser = Sums(workspace, searches)
    elif options.decode == "max-recall":
        from pcfg_tool.parsers.chart.max_recall import MaxRecallParser

        options.refuse(f"{option('decode', 'max-recall')}, which gives one tree", "kbest", "all")
        parser = MaxRecallParser(Sums(workspace, searches), options.fast)
    else:
        parser = ChartParser(workspace, searches)
    if not options.is_traced:
        return parser
    from pcfg_tool.parsers.traces.traced import Traced

    beam = None if searches[0].is_exact else searches[0]
    return Traced(parser, _plain(files, workspace, options), options, beam=beam)


def _cyk(grammar: Prepared, beam: Beam, options: ParseOptions) -> list[Cyk]:
    if options.fast:
        from pcfg_tool.parsers.chart.fast import widening_searches

        return widening_searches(grammar, options.probability or options.decode == "max-recall")
    return [Cyk(grammar, beam, whole=True)]


def _deductive_parser(
    files: GrammarFiles, workspace: Workspace, beam: Beam, options: ParseOptions
) -> Parser:
    from pcfg_tool.parsers.chart.deductive import Deductive, refuse_weights_above_one
    from pcfg_tool.parsers.chart.outside import read_estimates

    grammar, estimates = workspace.grammar, None
    refuse_weights_above_one(grammar)
    if options.astar:
        estimates = read_estimates(grammar, options.astar, files.conventions.log_base)
    if estimates and beam == NO_BEAM:
        from pcfg_tool.parsers.chart.astar import AStar

        parser = ChartParser(workspace, [AStar(grammar, estimates)])
    else:  # a beam must see all of a span, also the items that the projection rules out
        parser = ChartParser(workspace, [Deductive(grammar, beam, estimates)])
    if not options.is_traced:
        return parser
    from pcfg_tool.parsers.traces.traced import Traced

    options.refuse(f"{option('trace')} of the agenda", "threshold_beam", "rank_beam")
    return Traced(parser, _plain(files, workspace, options), options, estimates=estimates)


def _earley_parser(files: GrammarFiles, workspace: Workspace, options: ParseOptions) -> Parser:
    from pcfg_tool.parsers.chart.earley import Earley

    parser = ChartParser(workspace, [Earley(workspace.grammar)])
    if not options.is_traced:
        return parser
    from pcfg_tool.parsers.traces.traced import Traced

    return Traced(parser, _plain(files, workspace, options), options)


def _backtracking_parser(
    files: GrammarFiles, workspace: Workspace, options: ParseOptions
) -> Parser:
    from pcfg_tool.parsers.backtracking.parser import BacktrackingParser
    from pcfg_tool.parsers.backtracking.shift_reduce import ShiftReduce
    from pcfg_tool.parsers.backtracking.textbook import TextbookShiftReduce, TextbookTopDown
    from pcfg_tool.parsers.backtracking.top_down import TopDown

    kinds = (TextbookTopDown, TextbookShiftReduce) if options.textbook else (TopDown, ShiftReduce)
    kind = kinds[options.paradigm == "shift-reduce"]
    return BacktrackingParser(kind, _plain(files, workspace, options), options)


def _plain(files: GrammarFiles, workspace: Workspace, options: ParseOptions) -> "PlainGrammar":
    from pcfg_tool.parsers.plain import PlainGrammar

    return PlainGrammar(files.grammar, workspace, options.textbook, files.conventions.log_base)


def _warn_of_missing_unk(workspace: Workspace, options: ParseOptions) -> None:
    lookup, chosen = workspace.lookup, option("unknown", options.unknown)
    if not lookup.stand_in or lookup.has_unk:
        return
    if not lookup.unknown_word_tags:
        remedy = f"learn the grammar through `pcfg_tool {options.unknown} -t 1`"
        options.warn(f"the lexicon has no UNK at all, so {chosen} cannot help; {remedy}")
    elif options.unknown == "unk":
        cause = f"the lexicon has signatures but no plain UNK, so {chosen} cannot help"
        options.warn(f"{cause}; try {option('unknown', 'smooth')}")
