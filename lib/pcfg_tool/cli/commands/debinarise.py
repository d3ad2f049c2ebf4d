"""Undo binarise, whatever its options were."""

import argparse

from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input
from pcfg_tool.trees.binarise import debinarised
from pcfg_tool.trees.unary import expanded

EXAMPLE = """
echo '(NP^<S> (D the) (NP|<A,N>^<S> (A old) (N dog)))' | pcfg_tool debinarise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--collapse", action="store_true", help="also undo binarise --collapse: part S+VP"
    )
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    TreeInput(args).print_filtered(
        (lambda tree: expanded(debinarised(tree))) if args.collapse else debinarised
    )
