"""Compute each nonterminal's Viterbi outside weight, which `parse -a` needs for A* search.

That is the best weight of any context in which the start symbol derives it.
"""

import argparse
import sys

from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import add_start
from pcfg_tool.files.atomic import write_files
from pcfg_tool.parsers.chart.outside import outside_text
from pcfg_tool.parsers.chart.prepared import Prepared

EXAMPLE = """
echo '(ROOT (N dogs) (V bark))' | pcfg_tool induce g
pcfg_tool outside g.rules g.lexicon g
echo 'dogs bark' | pcfg_tool parse -a g.outside g.rules g.lexicon
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [-i N] RULES LEXICON [GRAMMAR]"
    add_grammar_input(parser, "a grammar; then GRAMMAR, to write GRAMMAR.outside and not stdout")
    add_start(parser)


def run(args: argparse.Namespace) -> None:
    with open_grammar(args, more=1) as files:
        text = outside_text(Prepared(files.tables, args.start), files.conventions.log_base)
    if files.rest:
        write_files({f"{files.rest[0]}.outside": text.encode()})
    else:
        sys.stdout.write(text)
