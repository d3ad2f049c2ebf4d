"""Store the parser's tables, so that `parse` starts at once and parallel runs share them."""

import argparse
import os
import sys

from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import UsageError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.grammar.formats.compiled import compiled_bytes
from pcfg_tool.parsers.chart.prepared import Prepared

EXAMPLE = """
echo '(ROOT (N dogs) (V bark))' | pcfg_tool induce g
pcfg_tool compile g.rules g.lexicon -o g.bin
echo 'dogs bark' | pcfg_tool parse g.bin
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser, "RULES LEXICON, or a .cfg or .pcfg file")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        default="-",
        help="replace FILE whole, which is safe while a parser runs on it (default: stdout)",
    )


def run(args: argparse.Namespace) -> None:
    if args.output == "-" and os.isatty(1):
        raise UsageError("a compiled grammar is not text; name a file for it: -o g.bin")
    with open_grammar(args) as files:
        checked = Prepared(files.tables)
    content = compiled_bytes(checked.tables)
    if args.output == "-":
        sys.stdout.buffer.write(content)
    else:
        write_files({args.output: content})
