"""Read trees however they are laid out, and print them one to a line."""

import argparse

from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input
from pcfg_tool.trees.clean import cleaning

EXAMPLE = """
echo '( (S (NP-SBJ (-NONE- *)) (VP (VB go))) )' | pcfg_tool read --drop-empty --strip-functions
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--drop-empty", action="store_true", help="drop -NONE- elements")
    parser.add_argument("--strip-functions", action="store_true", help="turn NP-SBJ-1 into NP")
    parser.add_argument(
        "--wrap-words", action="store_true", help="give a tag to each word that has a sibling"
    )
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    rewrite = cleaning(empty=args.drop_empty, functions=args.strip_functions, wrap=args.wrap_words)
    TreeInput(args).print_filtered(rewrite)
