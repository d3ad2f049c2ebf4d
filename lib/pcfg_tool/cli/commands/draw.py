"""Draw trees, or the dependencies in CoNLL-U.

A tree that is too wide for the terminal is drawn as an outline, a branch to a line.
Given the lines of `parse --json`, it marks doubtful phrases with their confidence: PP?62%.
Given those of `parse --tsv`, it shows each tree's weight.
"""

import argparse
import os
import sys
from typing import TYPE_CHECKING

from pcfg_tool.cli import console
from pcfg_tool.cli.analyses import Subjects
from pcfg_tool.cli.grammars import add_conventions, open_grammar
from pcfg_tool.cli.options import (
    UsageError,
    add_tree_input,
    add_unknown_words,
    at_least,
    share,
    unknown_words,
)
from pcfg_tool.errors import InputError
from pcfg_tool.report.drawing.formats import (
    FORMATS,
    WIDTH_IN_A_FILE,
    drawn,
    refuse_misfits,
)
from pcfg_tool.report.drawing.picture import DOUBTFUL, Look
from pcfg_tool.report.drawing.terminal import Style

if TYPE_CHECKING:
    from pcfg_tool.query.search import Pattern

EXAMPLE = """
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw
echo '(S (NP (D the) (N dog)) (VP (V barks)))' | pcfg_tool draw --format svg > tree.svg
echo 'It rained.' | pcfg_tool parse --raw --json | pcfg_tool draw --format html > trees.html
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=FORMATS,
        default="text",
        metavar="NAME",
        help="text (the default); svg; latex, for forest; html, a page to search and fold; "
        "brackets, indented; square, as in [S ...]; json; derivation, the leftmost",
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
    weights = parser.add_argument_group("weights")
    weights.add_argument(
        "--weights", metavar="GRAMMAR", help="show each rule's weight, and the tree's above it"
    )
    add_conventions(weights)  # type: ignore[arg-type]
    add_unknown_words(weights)  # type: ignore[arg-type]
    add = parser.add_argument_group("for a paper, in SVG, LaTeX and HTML").add_argument
    for flag, effect in ("--triangle", "draw as triangles"), ("--highlight", "highlight"):
        described = f"{effect} the nodes that match, as in `grep`"
        add(flag, action="append", default=[], metavar="PATTERN", help=described)
    add("--no-tags", action="store_true", help="leave the words' tags out")
    add("--mono", action="store_true", help="use no colour")


def run(args: argparse.Namespace) -> int:
    refuse_misfits(**vars(args))
    look = _with_weights(args) if args.weights else _without_weights(args)
    subjects = Subjects(args)
    look = look._replace(
        doubtful=DOUBTFUL if args.doubtful is None else args.doubtful,
        triangles=list(map(_pattern, args.triangle)),
        highlights=list(map(_pattern, args.highlight)),
        hides_tags=args.no_tags,
        is_mono=args.mono,
        warn=lambda message: console.warn(f"{subjects.input.place}: {message}"),
    )
    style = Style(args.width or _columns(), args.ascii, console.wants_colour() and not args.mono)
    try:
        console.emit_all(drawn(subjects, args.format, style, look))
    except InputError as error:
        error.place = error.place or subjects.input.place
        raise
    return int(subjects.has_lost_some)


def _with_weights(args: argparse.Namespace) -> Look:
    from pcfg_tool.grammar.analysis.weigh import Scales
    from pcfg_tool.trees.unknown import STAND_INS

    args.grammar = [args.weights, *args.files]  # a lexicon may follow its rules
    with open_grammar(args, more=sys.maxsize) as files:
        args.files = files.rest
        scales = Scales(files.grammar, files.tables, STAND_INS[unknown_words(args)])
        return Look(scales=scales, log_base=files.conventions.log_base)


def _without_weights(args: argparse.Namespace) -> Look:
    if args.characters or unknown_words(args):
        raise UsageError("--characters, -u and -s need --weights")
    return Look()


def _pattern(text: str) -> "Pattern":
    from pcfg_tool.dependency.head_rules import HeadRules
    from pcfg_tool.query.search import Pattern

    return Pattern(text, HeadRules.load("syntactic"), warn=console.warn)


def _columns() -> int:
    return (os.get_terminal_size(1).columns or 80) if os.isatty(1) else WIDTH_IN_A_FILE
