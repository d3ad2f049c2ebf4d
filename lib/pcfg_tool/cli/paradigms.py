"""Build the parser that the search options of `parse` ask for."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import stand_in
from pcfg_tool.cli.inputs import open_source
from pcfg_tool.cli.options import UsageError, at_least
from pcfg_tool.grammar.loading import GrammarFiles
from pcfg_tool.parsers.base import Parser
from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.parser import ChartParser, Search
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.parsers.chart.workspace import Workspace

PARADIGMS = ("cyk", "deductive")
_FLAGS = {
    "start": "-i",
    "paradigma": "-p",
    "threshold_beam": "-t",
    "rank_beam": "-r",
    "kbest": "-k",
    "astar": "-a",
}


def configure(search: argparse._ArgumentGroup) -> None:
    """The options that choose a search."""
    add = search.add_argument
    add("-p", "--paradigma", choices=PARADIGMS, help="the algorithm (default: cyk)")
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
        _refuse(args, "a model", "decode", "all", "count", "probability")
        return parse_model.build(files.stored, args)
    _refuse(args, "a plain grammar; it needs a model", "tagged")
    if args.astar:
        if args.paradigma not in (None, "deductive"):
            _refuse(args, f"-p {args.paradigma}", "astar")
        args.paradigma = "deductive"
    return _chart_parser(files, args)


def work(parser: Parser | Sums, args: argparse.Namespace) -> list[str]:
    """What --stats says of the search."""
    if (workspace := getattr(parser, "workspace", None)) is None:
        return []
    has_queue = args.paradigma == "deductive" and not args.probability
    return [f"{workspace.items} items {'taken from the queue' if has_queue else 'found'}"]


def _chart_parser(files: GrammarFiles, args: argparse.Namespace) -> Parser | Sums:
    if args.fast:
        _refuse(args, "--fast", "threshold_beam", "rank_beam")
    if args.paradigma not in (None, "cyk") and (args.fast or args.decode == "max-recall"):
        raise UsageError("--fast and --decode max-recall go with -p cyk alone")
    grammar = Prepared(files.tables, args.start)
    workspace = Workspace(grammar, stand_in(args), args.max_memory)
    workspace.counts_items = args.stats
    _warn_of_missing_unk(workspace, args)
    beam = Beam(args.threshold_beam or 0.0, args.rank_beam or 0)
    if args.probability:
        return Sums(workspace, _cyk(grammar, beam, args))
    if args.decode == "max-recall":
        from pcfg_tool.parsers.chart.max_recall import MaxRecallParser

        _refuse(args, "--decode max-recall, which gives one tree", "kbest", "all")
        return MaxRecallParser(Sums(workspace, _cyk(grammar, beam, args)))
    if args.paradigma == "deductive":
        return ChartParser(workspace, [_deductive(grammar, beam, args)])
    return ChartParser(workspace, _cyk(grammar, beam, args))


def _cyk(grammar: Prepared, beam: Beam, args: argparse.Namespace) -> list[Cyk]:
    if args.fast:
        from pcfg_tool.parsers.chart.fast import widening_searches

        return widening_searches(grammar)
    return [Cyk(grammar, beam)]


def _deductive(grammar: Prepared, beam: Beam, args: argparse.Namespace) -> Search:
    from pcfg_tool.parsers.chart.deductive import Deductive, refuse_weights_above_one
    from pcfg_tool.parsers.chart.outside import read_estimates

    refuse_weights_above_one(grammar)
    if not args.astar:
        return Deductive(grammar, beam)
    source = open_source(args, args.astar, "outside weights")
    return Deductive(grammar, beam, read_estimates(grammar, source))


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
