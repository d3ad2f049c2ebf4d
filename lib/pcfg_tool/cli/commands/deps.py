"""Turn trees into dependencies, in CoNLL-U with universal tags and relations."""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.head_tables import add_heads, head_rules, label_warning
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import add_tree_input
from pcfg_tool.dependency.quick import Converter
from pcfg_tool.dependency.typed_text import as_typed, new_document

EXAMPLE = """
echo '(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ barks))))' | pcfg_tool deps
echo '(ROOT (S (NP (DT the) (NN dog)) (VP (VBZ barks))))' | pcfg_tool deps | pcfg_tool draw
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_heads(parser, "content")
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    trees = TreeInput(args)
    converter = Converter(head_rules(args), label_warning(trees))
    number, document = 0, None
    with trees:
        for block in map(converter.conllu, trees.flat()):
            record = trees.record
            if record.fields or len(args.files) > 1:
                origin, has_file = trees.origin, "file" in record.fields
                if (has_file or len(args.files) > 1) and origin.file != document:
                    document = origin.file
                    console.emit(new_document(document))
                block = as_typed(block, origin.tokens, has_file) if origin.tokens else block
            for _ in range(record.copies()):
                number += 1
                console.emit(f"# sent_id = {number}\n{block}")
