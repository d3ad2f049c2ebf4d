"""What unk and smooth share."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input, at_least
from pcfg_tool.cli.sources import open_source
from pcfg_tool.trees.unknown import RareWords, StandIn


def configure(parser: argparse.ArgumentParser) -> None:
    """The options of both."""
    parser.add_argument(
        "-t",
        "--threshold",
        type=at_least(0),
        required=True,
        metavar="T",
        help="a word that occurs at most T times is rare",
    )
    parser.add_argument(
        "--counts",
        metavar="FILE",
        help="the whole corpus's counts, from `pcfg_tool count`: stream, and agree across shards",
    )
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace, stand_in: StandIn) -> None:
    """Replace each rare word by its stand-in."""
    counts = None
    if args.counts is not None:
        from pcfg_tool.grammar.formats.count_files import read_counts

        counts = read_counts(open_source(args, args.counts, "counts")).words()
    rare = RareWords(args.threshold, stand_in, counts)
    TreeInput(args).print_filtered(write=lambda block: console.emit_block(rare.take(block)))
    for block in rare.rest():
        console.emit_block(block)
