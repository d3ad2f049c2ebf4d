"""Cut running English text into one sentence a line, with spaces between the tokens.

Tokens are as the bundled model's treebank has them: do n't, well - known, -LRB- e.g. -RRB-.
A sentence may run over several lines, but a blank line ends it.
"""

import argparse
from collections.abc import Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import open_source
from pcfg_tool.cli.options import add_encoding
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.text.tokenise import tokenise
from pcfg_tool.trees.sentences import looks_like_tree

EXAMPLE = """
echo "Dr. Lee can't come (she's ill). We'll meet at 9 a.m. instead." | pcfg_tool tokenise
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="text (default: stdin)")
    parser.add_argument(
        "--lines", action="store_true", help="each line is one sentence: one line out for each in"
    )
    add_encoding(parser)


def run(args: argparse.Namespace) -> None:
    for path in args.files or ["-"]:
        sentences = tokenise(_prose(open_source(args, path)), args.lines)
        console.emit_all(map(" ".join, sentences))


def _prose(source: Source) -> Iterator[str]:
    # Only the opening is checked: further on, prose may well quote a tree.
    has_begun = False
    for number, line in enumerate(source.lines(), 1):
        if not has_begun and looks_like_tree(line):
            cause = "expected text, but this is a tree; `pcfg_tool words` prints its sentence"
            raise InputError(cause, source.place(number))
        has_begun = has_begun or bool(line.strip())
        yield line
