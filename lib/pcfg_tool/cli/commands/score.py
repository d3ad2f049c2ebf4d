"""Print the natural logarithm of each tree's weight under a grammar.

A tree that uses a rule which the grammar lacks gets -inf, and a message names the rule.
"""

import argparse
import math
import sys

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import GRAMMAR_HELP, add_grammar_input, open_grammar
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_keep_blank, add_skip_bad, add_unknown_words, unknown_words
from pcfg_tool.grammar.analysis.weigh import MissingRule, Scales
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import BLANK
from pcfg_tool.trees.unknown import STAND_INS

EXAMPLE = """
echo '(S (N dogs) (V bark)) (S (N cats) (V bark))' | pcfg_tool induce g
echo '(S (N dogs) (V bark))' | pcfg_tool score g.rules g.lexicon
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser, f"{GRAMMAR_HELP}; then trees (default: stdin)")
    add_unknown_words(parser)
    add_keep_blank(parser)
    add_skip_bad(parser)


def run(args: argparse.Namespace) -> None:
    with open_grammar(args, more=sys.maxsize) as files:
        scales = Scales(files.grammar, files.tables, STAND_INS[unknown_words(args)])
    trees = TreeInput(args, files.rest)

    def weight(tree: Tree) -> float:
        try:
            return -math.inf if tree.is_noparse else scales.log_weight(tree)
        except MissingRule as rule:
            console.warn(f"{trees.place}: the grammar lacks the rule {rule}")
            return -math.inf

    console.emit_all(trees.lines(tree if tree is BLANK else weight(tree) for tree in trees))
