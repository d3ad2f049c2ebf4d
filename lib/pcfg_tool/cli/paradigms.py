"""Build the parser that the search options of `parse` ask for."""

import argparse
from typing import TYPE_CHECKING

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import stand_in, with_start
from pcfg_tool.cli.inputs import open_source
from pcfg_tool.cli.options import UsageError, at_least
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.base import Parser
from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.parser import ChartParser
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.parsers.chart.workspace import Workspace

if TYPE_CHECKING:
    from pcfg_tool.grammar.features.notation import FeatureGrammar

PARADIGMS = ("cyk", "deductive", "earley", "top-down", "shift-reduce")
_FLAGS = {
    "start": "-i",
    "paradigma": "-p",
    "threshold_beam": "-t",
    "rank_beam": "-r",
    "kbest": "-k",
    "astar": "-a",
    "unking": "-u",
    "smoothing": "-s",
}


def configure(search: argparse._ArgumentGroup) -> None:
    """The options that choose a search."""
    add = search.add_argument
    names = f"{', '.join(PARADIGMS)} (default: cyk)"
    add("-p", "--paradigma", choices=PARADIGMS, metavar="NAME", help=names)
    add("-a", "--astar", metavar="PATH", help="A* search, with the weights that `outside` wrote")
    add(
        "-t",
        "--threshold-beam",
        type=_share,
        metavar="T",
        help="in each span, keep the items of at least T times the best weight",
    )
    add("-r", "--rank-beam", type=at_least(1), metavar="N", help="in each span, keep the N best")
    add("--fast", action="store_true", help="prune well, and widen until there is a tree")
    add(
        "--decode",
        choices=("viterbi", "max-recall"),
        help="the most probable tree (default), or the one with the most expected correct "
        "brackets, debinarised",
    )


def build(files: GrammarFiles, args: argparse.Namespace) -> Parser | Sums:
    """A parser; for --probability, the sums."""
    if args.count or args.probability:
        _refuse(args, "--count or --probability", "tsv", "decode")
    if files.stored and files.is_model:
        from pcfg_tool.cli import parse_model

        _refuse(args, "a model", "start", "paradigma", "astar", "threshold_beam", "rank_beam")
        _refuse(args, "a model", "decode", "all", "count", "probability", "trace")
        return parse_model.build(files.stored, args)
    _refuse(args, "a plain grammar; it needs a model", "tagged")
    if files.is_notation and not isinstance(files.written, Grammar):
        return _feature_parser(files.written, args)
    if args.astar:
        if args.paradigma not in (None, "deductive"):
            _refuse(args, f"-p {args.paradigma}", "astar")
        args.paradigma = "deductive"
    return _chart_parser(files, args)


def work(parser: Parser | Sums, args: argparse.Namespace) -> list[str]:
    """What --stats says of the search."""
    workspace = getattr(parser, "workspace", None)
    if workspace is None or args.paradigma in ("top-down", "shift-reduce"):
        return []
    has_queue = args.paradigma == "deductive" and not args.probability
    return [f"{workspace.items} items {'taken from the queue' if has_queue else 'found'}"]


def _chart_parser(files: GrammarFiles, args: argparse.Namespace) -> Parser | Sums:
    if args.fast:
        _refuse(args, "--fast", "threshold_beam", "rank_beam")
    if args.paradigma not in (None, "cyk") and (args.fast or args.decode == "max-recall"):
        raise UsageError("--fast and --decode max-recall go with -p cyk alone")
    if args.paradigma not in (None, "cyk", "deductive"):
        _refuse(args, f"-p {args.paradigma}", "threshold_beam", "rank_beam")
    grammar = Prepared(files.tables, args.start)
    workspace = Workspace(grammar, stand_in(args), args.max_memory)
    workspace.counts_items = args.stats
    _warn_of_missing_unk(workspace, args)
    beam = Beam(args.threshold_beam or 0.0, args.rank_beam or 0)
    if args.probability or args.paradigma in (None, "cyk"):
        return _cyk_parser(workspace, _cyk(grammar, beam, args), args)
    if args.paradigma == "deductive":
        return _deductive_parser(files, workspace, beam, args)
    if args.paradigma == "earley":
        return _earley_parser(files, workspace, args)
    return _backtracking_parser(files, workspace, args)


def _cyk_parser(
    workspace: Workspace, searches: list[Cyk], args: argparse.Namespace
) -> Parser | Sums:
    parser: Parser | Sums
    if args.probability:
        parser = Sums(workspace, searches)
    elif args.decode == "max-recall":
        from pcfg_tool.parsers.chart.max_recall import MaxRecallParser

        _refuse(args, "--decode max-recall, which gives one tree", "kbest", "all")
        parser = MaxRecallParser(Sums(workspace, searches))
    else:
        parser = ChartParser(workspace, searches)
    if not args.trace:
        return parser
    from pcfg_tool.cli.tracing import Traced, triangle_lines

    # A plain search shows every item, also those that no tree can hold.
    search = Cyk(workspace.grammar) if searches[0].is_exact else searches[0]
    return Traced(parser, triangle_lines(workspace, search), args.max_steps)


def _cyk(grammar: Prepared, beam: Beam, args: argparse.Namespace) -> list[Cyk]:
    if args.fast:
        from pcfg_tool.parsers.chart.fast import widening_searches

        return widening_searches(grammar)
    return [Cyk(grammar, beam, whole=True)]


def _deductive_parser(
    files: GrammarFiles, workspace: Workspace, beam: Beam, args: argparse.Namespace
) -> Parser:
    from pcfg_tool.parsers.chart.deductive import Deductive, refuse_weights_above_one
    from pcfg_tool.parsers.chart.outside import read_estimates

    grammar, estimates = workspace.grammar, None
    refuse_weights_above_one(grammar)
    if args.astar:
        estimates = read_estimates(grammar, open_source(args, args.astar, "outside weights"))
    parser = ChartParser(workspace, [Deductive(grammar, beam, estimates)])
    if not args.trace:
        return parser
    from pcfg_tool.cli.tracing import Traced, agenda_lines

    _refuse(args, "--trace of the agenda", "threshold_beam", "rank_beam")
    return Traced(parser, agenda_lines(files, workspace, estimates or (), args), args.max_steps)


def _earley_parser(files: GrammarFiles, workspace: Workspace, args: argparse.Namespace) -> Parser:
    from pcfg_tool.parsers.chart.earley import Earley

    parser = ChartParser(workspace, [Earley(workspace.grammar)])
    if not args.trace:
        return parser
    from pcfg_tool.cli.tracing import Traced, item_set_lines

    return Traced(parser, item_set_lines(files, workspace), args.max_steps)


def _backtracking_parser(
    files: GrammarFiles, workspace: Workspace, args: argparse.Namespace
) -> Parser:
    from pcfg_tool.parsers.backtracking.parser import BacktrackingParser
    from pcfg_tool.parsers.backtracking.shift_reduce import ShiftReduce
    from pcfg_tool.parsers.backtracking.top_down import TopDown
    from pcfg_tool.parsers.plain import PlainGrammar

    kind = TopDown if args.paradigma == "top-down" else ShiftReduce
    trace = console.show if args.trace else None
    return BacktrackingParser(kind, PlainGrammar(files.grammar, workspace), args.max_steps, trace)


def _feature_parser(grammar: "FeatureGrammar", args: argparse.Namespace) -> Parser:
    from pcfg_tool.parsers.features.parser import FeatureParser

    other = "a feature grammar, which has no weights"
    _refuse(args, other, "astar", "threshold_beam", "rank_beam", "fast", "decode", "probability")
    _refuse(args, "a feature grammar", "unking", "smoothing")
    if args.paradigma:
        console.warn(
            f"a feature grammar has a parser of its own; for -p {args.paradigma}, "
            "make a plain one with `pcfg_tool export`"
        )
    trace = console.show if args.trace else None
    return FeatureParser(with_start(grammar, args), args.max_steps, trace)


def _warn_of_missing_unk(workspace: Workspace, args: argparse.Namespace) -> None:
    lookup = workspace.lookup
    if not lookup.stand_in or lookup.has_unk:
        return
    if not lookup.unknown_word_tags:
        option, stage = ("-s", "smooth") if args.smoothing else ("-u", "unk")
        remedy = f"learn the grammar through `pcfg_tool {stage} -t 1`"
        console.warn(f"the lexicon has no UNK at all, so {option} cannot help; {remedy}")
    elif not args.smoothing:
        console.warn("the lexicon has signatures but no plain UNK, so -u cannot help; try -s")


def _refuse(args: argparse.Namespace, other: str, *names: str) -> None:
    for name in names:
        if getattr(args, name):
            raise UsageError(f"{_FLAGS.get(name, f'--{name}')} does not go with {other}")


def _share(text: str) -> float:
    try:
        if 0 <= (share := float(text.replace(",", "."))) <= 1:
            return share
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a number from 0 to 1, not {text!r}")
