"""Read off the grammar of the trees on stdin: read, count and normalise in one process."""

import argparse

from pcfg_tool.cli.grammars import add_grammar_output, check_grammar_output, write_grammar
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_tree_input
from pcfg_tool.grammar.counts import count_runs, normalise

EXAMPLE = """
echo '(S (NP (N Dogs)) (VP (V chase) (NP (N cats))))' | pcfg_tool induce
printf '500 (S (A a) (B b))\\n20 (S (B b) (A a))\\n' | pcfg_tool induce
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_output(parser)
    add_tree_input(parser, files=False)


def run(args: argparse.Namespace) -> None:
    check_grammar_output(args.output)
    with TreeInput(args) as trees:
        grammar = normalise(count_runs(trees.counted()))
    write_grammar(grammar, args.output)
