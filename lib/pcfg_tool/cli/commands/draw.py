"""Draw trees, or the dependencies in CoNLL-U.

A tree that is too wide for the terminal is drawn as an outline, a branch to a line.
Given the lines of `parse --json`, it marks doubtful phrases with their confidence: PP?62%.
"""

import argparse
import os
from collections.abc import Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.analyses import AnalysisInput
from pcfg_tool.cli.options import UsageError, add_tree_input, at_least, share
from pcfg_tool.report.drawing.doubt import DOUBTFUL, MARKED_FORMATS, marked
from pcfg_tool.report.drawing.formats import FORMATS, WIDTH_IN_A_FILE, Analysis, drawn
from pcfg_tool.report.drawing.terminal import Style
from pcfg_tool.trees import Tree

EXAMPLE = """
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw --format svg > tree.svg
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="text",
        help="a drawing in text (the default), indented brackets, SVG, LaTeX forest, JSON Lines "
        "or the leftmost derivation",
    )
    parser.add_argument("--ascii", action="store_true", help="draw lines with + - | alone")
    parser.add_argument(
        "--width",
        type=at_least(1),
        metavar="N",
        help=f"draw wider trees as outlines (default: the terminal's, else {WIDTH_IN_A_FILE})",
    )
    parser.add_argument(
        "--doubtful",
        type=share,
        metavar="P",
        help=f"mark the phrases whose confidence is below P (default: {DOUBTFUL})",
    )
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    if args.doubtful and args.format not in MARKED_FORMATS:
        raise UsageError(f"--doubtful does not go with --format {args.format}")
    with AnalysisInput(args, failures=True, repeats=False) as analyses:
        style = Style(args.width or _columns(), args.ascii, console.wants_colour())
        console.emit_all(drawn(_with_doubts(analyses, args), args.format, style))


def _with_doubts(analyses: AnalysisInput, args: argparse.Namespace) -> Iterator[Analysis]:
    below, is_missing = DOUBTFUL if args.doubtful is None else args.doubtful, None
    for analysis in analyses:
        confidences = analyses.record.confidences
        is_missing = not confidences and is_missing is not False
        if confidences and isinstance(analysis, Tree) and args.format in MARKED_FORMATS:
            analysis = marked(analysis, confidences, below)
        yield analysis
    if args.doubtful and is_missing:
        console.warn("no phrase has a confidence, so none is marked; `parse --json` gives them")


def _columns() -> int:
    return (os.get_terminal_size(1).columns or 80) if os.isatty(1) else WIDTH_IN_A_FILE
