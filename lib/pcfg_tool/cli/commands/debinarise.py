"""Undo binarise, whatever its options were."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input
from pcfg_tool.trees.binarise import debinarise

EXAMPLE = """
echo '(NP^<S> (D the) (NP|<A,N>^<S> (A old) (N dog)))' | pcfg_tool debinarise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    trees = TreeInput(args)
    console.emit_all(trees.lines(debinarise(trees)))
