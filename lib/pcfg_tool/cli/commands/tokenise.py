"""Cut running English text into one sentence a line, with spaces between the tokens.

Tokens are as the bundled model's treebank has them: do n't, well - known, -LRB- e.g. -RRB-.
A sentence may run over several lines. A blank line ends it, as a heading or a list's item does.
"""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import open_source
from pcfg_tool.cli.options import add_encoding
from pcfg_tool.cli.prose import add_tokenising, running_text

EXAMPLE = """
echo "Dr. Lee can't come (she's ill). We'll meet at 9 a.m. instead." | pcfg_tool tokenise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="text (default: stdin)")
    add_tokenising(parser)
    add_encoding(parser)


def run(args: argparse.Namespace) -> None:
    for path in args.files or ["-"]:
        sentences = running_text(open_source(args, path), args)
        console.emit_all(" ".join(sentence.words) for sentence in sentences)
