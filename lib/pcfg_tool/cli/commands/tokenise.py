"""Cut running English text into one sentence a line, with spaces between the tokens.

Tokens are as the bundled model's treebank has them: do n't, well - known, -LRB- e.g. -RRB-.
A sentence may run over several lines. A blank line ends it, as a heading or a list's item does.
"""

import argparse
from collections.abc import Iterator
from operator import itemgetter

from pcfg_tool.cli import console
from pcfg_tool.cli.options import add_encoding
from pcfg_tool.cli.prose import add_tokenising, refusing_trees
from pcfg_tool.cli.text_files import TextFiles, add_files
from pcfg_tool.files.source import Source
from pcfg_tool.text.tokenise import token_lines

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

    def cut(source: Source) -> Iterator[str]:
        lines = refusing_trees(source.verbatim_lines(), source, "text")
        return token_lines(lines, args.lines, args.penn)

    console.emit_all(map(itemgetter(1), files.read(cut)))
    return files.status
