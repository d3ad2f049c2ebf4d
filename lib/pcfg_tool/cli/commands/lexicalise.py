"""Mark each phrase with its head word and that word's tag: NP becomes NP[dog/NN]."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.head_tables import add_heads, head_rules, label_warning
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input
from pcfg_tool.dependency.heads import unlexicalise
from pcfg_tool.dependency.quick import Lexicaliser

EXAMPLE = """
echo '(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ barks))))' | pcfg_tool lexicalise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_heads(parser, "syntactic")
    parser.add_argument("--undo", action="store_true", help="take the marks off again")
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    trees = TreeInput(args)
    if args.undo:
        console.emit_all(trees.lines(unlexicalise(trees)))
    else:
        trees.print_filtered(Lexicaliser(head_rules(args), label_warning(trees)).lexicalised)
