"""Turn trees into dependencies, in CoNLL-U with universal tags and relations."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.head_tables import add_heads, head_rules, with_label_warning
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_tree_input
from pcfg_tool.dependency.conllu import conllu_lines
from pcfg_tool.dependency.convert import dependencies

EXAMPLE = """
echo '(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ barks))))' | pcfg_tool deps
echo '(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ barks))))' | pcfg_tool deps | pcfg_tool draw
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_heads(parser, "content")
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    rules = head_rules(args)
    trees = with_label_warning(TreeInput(args), rules)
    for number, sentence in enumerate(dependencies(trees, rules), 1):
        console.emit_all(conllu_lines(sentence, number))
