"""Replace rare words by UNK, so that `parse -u` can take unknown ones."""

import argparse

from pcfg_tool.cli import rare_words
from pcfg_tool.trees.unknown import plain_unk

EXAMPLE = """
echo '(S (NP (D the) (N dog)) (VP (V saw) (NP (D the) (N cat))))' | pcfg_tool unk -t 1
"""


def configure(parser: argparse.ArgumentParser) -> None:
    rare_words.configure(parser)


def run(args: argparse.Namespace) -> None:
    rare_words.run(args, plain_unk)
