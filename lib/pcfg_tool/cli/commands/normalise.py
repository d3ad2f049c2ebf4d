"""Turn the counts on stdin into a grammar of relative frequencies. Repeated rules are summed."""

import argparse

from pcfg_tool.cli.grammars import add_grammar_output, check_grammar_output, write_grammar
from pcfg_tool.cli.inputs import open_source
from pcfg_tool.cli.options import add_encoding
from pcfg_tool.grammar.counts import normalise
from pcfg_tool.grammar.formats.count_files import read_counts

EXAMPLE = """
echo '(S (NP (N Dogs)) (VP (V bark)))' | pcfg_tool count | pcfg_tool normalise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_output(parser)
    add_encoding(parser)


def run(args: argparse.Namespace) -> None:
    check_grammar_output(args.output)
    counts = read_counts(open_source(args, expects="the lines of `pcfg_tool count`"))
    write_grammar(normalise(counts), args.output)
