"""Draw trees, or the dependencies in CoNLL-U.

A tree that is too wide for the terminal is drawn as an outline, a branch to a line.
"""

import argparse
import os
from collections.abc import Iterable, Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.analyses import Analysis, AnalysisInput
from pcfg_tool.cli.options import add_tree_input, at_least
from pcfg_tool.errors import InputError
from pcfg_tool.report.drawing import terminal
from pcfg_tool.trees import Tree

EXAMPLE = """
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw --format svg > tree.svg
"""

_WIDTH_IN_A_FILE = 1000


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("text", "brackets", "svg", "latex", "json"),
        default="text",
        help="a drawing in text (the default), indented brackets, SVG, LaTeX forest or JSON Lines",
    )
    parser.add_argument("--ascii", action="store_true", help="draw lines with + - | alone")
    parser.add_argument(
        "--width",
        type=at_least(1),
        metavar="N",
        help=f"draw wider trees as outlines (default: the terminal's, else {_WIDTH_IN_A_FILE})",
    )
    add_tree_input(parser)


def run(args: argparse.Namespace) -> None:
    with AnalysisInput(args, failures=True) as analyses:
        if args.format == "svg":
            console.emit_all(_picture(analyses))
            return
        style = terminal.Style(args.width or _columns(), args.ascii, console.wants_colour())
        for number, analysis in enumerate(analyses):
            if number and args.format != "json":
                console.emit("")
            if args.format != "text":
                console.emit(_notation(analysis, args.format))
            elif isinstance(analysis, Tree):
                console.emit_all(terminal.tree_lines(analysis, style))
            else:
                console.emit_all(terminal.arc_lines(analysis, style))


def _columns() -> int:
    return (os.get_terminal_size(1).columns or 80) if os.isatty(1) else _WIDTH_IN_A_FILE


def _picture(analyses: Iterable[Analysis]) -> Iterator[str]:
    from pcfg_tool.report.drawing import svg

    figures = [svg.tree_figure(a) if isinstance(a, Tree) else svg.arc_figure(a) for a in analyses]
    return svg.document(figures)


def _notation(analysis: Analysis, name: str) -> str:
    from pcfg_tool.report.drawing import notations

    if isinstance(analysis, Tree):
        writers = {"brackets": notations.brackets, "latex": notations.forest}
        return writers.get(name, notations.tree_json)(analysis)
    if name == "brackets":
        raise InputError("dependencies have no brackets; choose another --format")
    return (notations.tikz_dependency if name == "latex" else notations.sentence_json)(analysis)
