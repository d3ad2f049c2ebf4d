"""Give every node at most two children, with its history in the new labels."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input, at_least
from pcfg_tool.trees.binarise import binarise

EXAMPLE = """
echo '(S (NP (D the) (A old) (N dog)) (VP (V barks)))' | pcfg_tool binarise -h 2 -v 2
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-h",
        "--horizontal",
        type=at_least(0),
        default=999,
        metavar="H",
        help="children that a new node remembers (default: 999)",
    )
    parser.add_argument(
        "-v",
        "--vertical",
        type=at_least(1),
        default=1,
        metavar="V",
        help="a phrase remembers V-1 ancestors (default: 1)",
    )
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    trees = TreeInput(args)
    console.emit_all(trees.lines(binarise(trees, args.horizontal, args.vertical)))
