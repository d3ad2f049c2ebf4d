"""Draw trees, or the dependencies in CoNLL-U.

A tree that is too wide for the terminal is drawn as an outline, a branch to a line.
"""

import argparse
import os

from pcfg_tool.cli import console
from pcfg_tool.cli.analyses import AnalysisInput
from pcfg_tool.cli.options import add_tree_input, at_least
from pcfg_tool.report.drawing.formats import FORMATS, WIDTH_IN_A_FILE, drawn
from pcfg_tool.report.drawing.terminal import Style

EXAMPLE = """
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw --format svg > tree.svg
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="text",
        help="a drawing in text (the default), indented brackets, SVG, LaTeX forest or JSON Lines",
    )
    parser.add_argument("--ascii", action="store_true", help="draw lines with + - | alone")
    parser.add_argument(
        "--width",
        type=at_least(1),
        metavar="N",
        help=f"draw wider trees as outlines (default: the terminal's, else {WIDTH_IN_A_FILE})",
    )
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    with AnalysisInput(args, failures=True) as analyses:
        style = Style(args.width or _columns(), args.ascii, console.wants_colour())
        console.emit_all(drawn(analyses, args.format, style))


def _columns() -> int:
    return (os.get_terminal_size(1).columns or 80) if os.isatty(1) else WIDTH_IN_A_FILE
