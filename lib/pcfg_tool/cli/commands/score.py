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
from pcfg_tool.grammar.conventions import show_weight
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import BLANK
from pcfg_tool.trees.unknown import STAND_INS

EXAMPLE = """
echo '(S (N dogs) (V bark)) (S (N cats) (V bark))' | pcfg_tool induce g
echo '(S (N dogs) (V bark))' | pcfg_tool score g.rules g.lexicon
echo '(S (N dogs) (V bark))' | pcfg_tool score --explain g.rules g.lexicon
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser, f"{GRAMMAR_HELP}; then trees (default: stdin)")
    parser.add_argument("--linear", action="store_true", help="the weight, not its logarithm")
    parser.add_argument(
        "--explain",
        action="store_true",
        help="the product written out, rule by rule from the top and the left",
    )
    add_unknown_words(parser)
    add_keep_blank(parser)
    add_skip_bad(parser)


def run(args: argparse.Namespace) -> None:
    with open_grammar(args, more=sys.maxsize) as files:
        scales = Scales(files.grammar, files.tables, STAND_INS[unknown_words(args)])
    trees, base = TreeInput(args, files.rest), files.conventions.log_base

    def weight(tree: Tree) -> float:
        try:
            return -math.inf if tree.is_noparse else scales.log_weight(tree)
        except MissingRule as rule:
            console.warn(f"{trees.place}: the grammar lacks the rule {rule}")
            return -math.inf

    def answer(tree: Tree) -> str:
        log_weight = weight(tree)
        if args.explain and not tree.is_noparse:
            return scales.explanation(tree, base, args.linear)
        return show_weight(log_weight, base, args.linear or (args.explain and not base))

    console.emit_all(trees.lines(tree if tree is BLANK else answer(tree) for tree in trees))
