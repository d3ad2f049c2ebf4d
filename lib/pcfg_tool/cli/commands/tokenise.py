"""Cut running English text into one sentence a line, with spaces between the tokens.

Tokens are as the bundled model's treebank has them: do n't, well - known, -LRB- e.g. -RRB-.
A sentence may run over several lines. A blank line ends it, as a heading or a list's item does.
"""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.options import add_encoding
from pcfg_tool.cli.prose import add_tokenising, sentences_in
from pcfg_tool.cli.text_files import TextFiles, add_files
from pcfg_tool.parsers.cutting import Cutting

EXAMPLE = """
echo "Dr. Lee can't come (she's ill). We'll meet at 9 a.m. instead." | pcfg_tool tokenise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="text (default: stdin)")
    add_files(parser)
    add_tokenising(parser)
    add_encoding(parser)


def run(args: argparse.Namespace) -> int:
    args.paths = args.files + (args.paths or [])
    files = TextFiles(args, "text", flushes=True)
    cutting = Cutting(raw=True, lines=args.lines, penn=args.penn)
    sentences = files.read(lambda source: sentences_in(source, cutting))
    console.emit_all(" ".join(sentence.words) for _, sentence in sentences)
    return files.status
