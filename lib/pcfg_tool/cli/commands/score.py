"""Print the natural logarithm of each tree's weight under a grammar.

A tree that uses a rule which the grammar lacks gets -inf, and a message names the rule.
"""

import argparse
import math
import sys

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import GRAMMAR_HELP, add_grammar_input, open_grammar, stand_in
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_skip_bad, add_unknown_words
from pcfg_tool.grammar.analysis.weigh import MissingRule, Scales

EXAMPLE = """
echo '(S (N dogs) (V bark)) (S (N cats) (V bark))' | pcfg_tool induce g
echo '(S (N dogs) (V bark))' | pcfg_tool score g.rules g.lexicon
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser, f"{GRAMMAR_HELP}; then trees (default: stdin)")
    add_unknown_words(parser)
    add_skip_bad(parser)


def run(args: argparse.Namespace) -> None:
    with open_grammar(args, more=sys.maxsize) as files:
        scales = Scales(files.grammar, files.tables, stand_in(args))
    trees = TreeInput(args, files.rest)
    for tree in trees:
        try:
            console.emit(-math.inf if tree.is_noparse else scales.log_weight(tree))
        except MissingRule as rule:
            console.warn(f"{trees.place}: the grammar lacks the rule {rule}")
            console.emit(-math.inf)
