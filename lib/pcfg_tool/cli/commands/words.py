"""Print each tree's sentence, without empty elements; or the sentences of CoNLL-U."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_tree_input
from pcfg_tool.trees.sentences import sentence

EXAMPLE = """
echo '(S (NP (N Dogs)) (VP (V bark)))' | pcfg_tool words
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_keep_blank(parser)
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    trees = TreeInput(args, sentences=True)
    console.emit_all(trees.lines(" ".join(sentence(tree)) for tree in trees))
