"""The --heads option, which lexicalise, deps and train share."""

import argparse
import os
from collections.abc import Callable

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import UsageError
from pcfg_tool.cli.sources import open_source
from pcfg_tool.dependency.head_rules import TABLES, HeadRules
from pcfg_tool.errors import InputError, listed


def add_heads(parser: argparse.ArgumentParser, default: str) -> None:
    """`head_rules(args)` gives the choice."""
    parser.add_argument(
        "--heads",
        default=default,
        metavar="NAME|FILE",
        help=f"{', '.join(TABLES)} heads, or a file of head rules (default: {default})",
    )


def head_rules(args: argparse.Namespace) -> HeadRules:
    """The table that --heads names."""
    if args.heads in TABLES:
        return HeadRules.load(args.heads)
    if args.heads == "-" and "-" in (args.files or ["-"]):
        raise UsageError("the head rules and the trees cannot both come from stdin")
    if args.heads != "-" and not os.path.exists(args.heads):
        cause = f"no such file; the built-in tables are {', '.join(TABLES)}"
        raise InputError(cause, args.heads)
    return HeadRules(open_source(args, args.heads, "head rules"))


def label_warning(trees: TreeInput) -> Callable[[list[str]], None]:
    """What warns that the rules lack these labels of the latest tree."""

    def warn(labels: list[str]) -> None:
        console.warn(
            f"{trees.place}: the head rules know few of this tree's labels (not {listed(labels)}), "
            "so its heads are guesses; --heads FILE takes rules of your own"
        )

    return warn
