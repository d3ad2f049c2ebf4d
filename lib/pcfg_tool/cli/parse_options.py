"""The options of `parse` that choose its parser."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.options import at_least, byte_size, share, unknown_words
from pcfg_tool.cli.sources import open_source
from pcfg_tool.cli.traces import trace_columns, trace_file, trace_printer
from pcfg_tool.parsers.base import MAX_LENGTH, MAX_MEMORY, MODEL_LENGTHS
from pcfg_tool.parsers.options import DECODERS, PARADIGMS, ParseOptions, paradigm_named
from pcfg_tool.parsers.steps import MAX_STEPS, TEXTBOOK_STEPS, step_limit


def parse_options(args: argparse.Namespace) -> ParseOptions:
    """The record for `build`. An argument goes into the field of its own name."""
    same = {name: value for name, value in vars(args).items() if name in ParseOptions._fields}
    return ParseOptions(**same)._replace(
        unknown=unknown_words(args),
        astar=open_source(args, args.astar, "outside weights") if args.astar else None,
        max_steps=step_limit(args.max_steps, args.textbook),
        trace=trace_printer() if args.trace else None,
        trace_to=None if args.trace_to is None else trace_file(args.trace_to),
        trace_columns=trace_columns(),
        warn=console.warn,
        say=console.say,
    )


def add_search(search: argparse._ArgumentGroup) -> None:
    """The options that choose a search."""
    add = search.add_argument
    names = f"{', '.join(PARADIGMS)} (default: cyk, or cky)"
    add(
        "-p",
        "--paradigm",
        "--paradigma",
        type=paradigm_named,
        choices=PARADIGMS,
        metavar="NAME",
        help=names,
    )
    add("-a", "--astar", metavar="PATH", help="A* search, with the weights that `outside` wrote")
    add(
        "-t",
        "--threshold-beam",
        type=share,
        default=0.0,
        metavar="T",
        help="in each span, keep the items of at least T times the best weight",
    )
    add(
        "-r",
        "--rank-beam",
        type=at_least(1),
        default=0,
        metavar="N",
        help="in each span, keep the N best; for a transition model, the beam's width",
    )
    add("--fast", action="store_true", help="prune well, and widen until there is a tree")
    add(
        "--decode",
        choices=DECODERS,
        help="the most probable tree (default), or the one with the most expected correct "
        "brackets, debinarised",
    )


def add_limits(limits: argparse._ArgumentGroup) -> None:
    """The options that end a search."""
    by_kind = ", ".join(f"{kind} {length}" for kind, length in MODEL_LENGTHS.items())
    add_chart_limits(
        limits, f"{MAX_LENGTH} for a grammar; for a model, by its kind: {by_kind}, transition any"
    )
    limits.add_argument(
        "--max-steps",
        type=at_least(1),
        metavar="N",
        help="for top-down, shift-reduce, feature grammars and traces "
        f"(default: {MAX_STEPS}; with --textbook, {TEXTBOOK_STEPS})",
    )


def add_chart_limits(limits: argparse._ArgumentGroup, longest: object = MAX_LENGTH) -> None:
    """The options that bound a chart. --max-length is None unless it is given."""
    limits.add_argument(
        "--max-length",
        type=at_least(1),
        metavar="N",
        help=f"words in a sentence (default: {longest})",
    )
    limits.add_argument(
        "--max-memory",
        type=byte_size,
        default=MAX_MEMORY,
        metavar="SIZE",
        help=f"for one sentence's chart (default: {MAX_MEMORY >> 30}G)",
    )
