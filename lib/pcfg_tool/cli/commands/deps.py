"""Turn trees into dependencies, in CoNLL-U with universal tags and relations."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.head_tables import add_heads, head_rules, with_label_warning
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_tree_input
from pcfg_tool.dependency.conllu import conllu_lines
from pcfg_tool.dependency.convert import dependencies
from pcfg_tool.dependency.typed_text import as_typed, new_document

EXAMPLE = """
echo '(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ barks))))' | pcfg_tool deps
echo '(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ barks))))' | pcfg_tool deps | pcfg_tool draw
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_heads(parser, "content")
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    rules = head_rules(args)
    trees = TreeInput(args)
    number, document = 0, None
    with trees:
        for sentence in dependencies(with_label_warning(trees, rules), rules):
            origin, has_file = trees.origin, "file" in trees.record.fields
            if (has_file or len(args.files) > 1) and origin.file != document:
                document = origin.file
                console.emit(new_document(document))
            for _ in range(trees.record.copies()):
                number += 1
                block = "\n".join(conllu_lines(sentence, number))
                console.emit(as_typed(block, origin.tokens, has_file) if origin.tokens else block)
