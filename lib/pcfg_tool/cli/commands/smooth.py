"""Replace rare words by their signatures, so that `parse -s` can take unknown ones."""

import argparse

from pcfg_tool.cli import rare_words
from pcfg_tool.trees.unknown import signature

EXAMPLE = """
echo '(S (NP (D the) (N dog)) (VP (V chased) (NP (D the) (N F-16))))' | pcfg_tool smooth -t 1
"""


def configure(parser: argparse.ArgumentParser) -> None:
    rare_words.configure(parser)


def run(args: argparse.Namespace) -> None:
    rare_words.run(args, signature)
