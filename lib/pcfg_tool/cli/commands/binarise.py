"""Give every node at most two children, with its history in the new labels."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import UsageError, add_keep_blank, add_tree_input, at_least
from pcfg_tool.trees.binarise import binarising
from pcfg_tool.trees.unary import collapsed

EXAMPLE = """
echo '(S (NP (D the) (A old) (N dog)) (VP (V barks)))' | pcfg_tool binarise -h 2 -v 2
"""
EVERY_CHILD = 999


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-h",
        "--horizontal",
        type=at_least(0),
        default=EVERY_CHILD,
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
    parser.add_argument(
        "--no-split",
        action="store_true",
        help="make no new nodes; with -v 2 this is parent annotation",
    )
    parser.add_argument(
        "--collapse", action="store_true", help="also join chains of unary nodes, as S+VP"
    )
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    if args.no_split and args.horizontal != EVERY_CHILD:
        raise UsageError("-h does not go with --no-split, which makes no new nodes")
    if args.no_split and args.vertical == 1 and not args.collapse:
        console.warn("--no-split alone changes nothing; -v 2 adds each phrase's parent")
    rewrite = binarising(args.horizontal, args.vertical, split=not args.no_split)
    TreeInput(args).print_filtered(
        (lambda tree: rewrite(collapsed(tree))) if args.collapse else rewrite
    )
