"""Count the rules of trees, as JSON Lines. The counts of shards may be joined with cat."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_tree_input
from pcfg_tool.grammar.counts import count_runs

EXAMPLE = """
echo '(S (NP (N Dogs)) (VP (V bark)))' | pcfg_tool count
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    with TreeInput(args) as trees:
        counts = count_runs(trees.counted())
    # Only now, so that the stage before need not wait for msgspec to load.
    from pcfg_tool.grammar.formats.count_files import count_lines

    console.emit_all(count_lines(counts))
