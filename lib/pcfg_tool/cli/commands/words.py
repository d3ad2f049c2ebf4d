"""Print each tree's sentence, without empty elements; or the sentences of CoNLL-U."""

import argparse

from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input

EXAMPLE = """
echo '(S (NP (N Dogs)) (VP (V bark)))' | pcfg_tool words
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    TreeInput(args, sentences=True).print_filtered()
