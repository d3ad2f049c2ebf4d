"""Sentences for a command: running text, or lines of tokens."""

import argparse
from collections.abc import Iterable, Iterator

from pcfg_tool.cli.options import UsageError
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.parsers.cutting import Cutting
from pcfg_tool.text.passages import Passage
from pcfg_tool.trees.sentences import looks_like_tree


def add_tokenising(parser: argparse._ActionsContainer) -> None:
    """The options for running text."""
    parser.add_argument(
        "--lines", action="store_true", help="each line is one sentence: one line out for each in"
    )
    parser.add_argument(
        "--penn", action="store_true", help="the Penn Treebank's tokens: `` well-known ''"
    )


def refuse_stray_tokenising(args: argparse.Namespace) -> None:
    """UsageError for options that need --raw, or that do not go with it."""
    if (args.lines or args.penn) and not args.raw:
        raise UsageError(f"--{'lines' if args.lines else 'penn'} needs --raw")
    if args.raw and args.characters:
        raise UsageError("--raw does not go with --characters")


def sentences_in(source: Source, cutting: Cutting) -> Iterator[Passage]:
    """The sentences of a file."""
    lines = source.verbatim_lines() if cutting.needs_ends else source.lines()
    if not cutting.characters:  # of which brackets may be the language
        lines = refusing_trees(lines, source, "text" if cutting.raw else "a sentence")
    return cutting.sentences(lines)


def refusing_trees(lines: Iterable[str], source: Source, due: str = "a sentence") -> Iterator[str]:
    """The lines; InputError if the first is a tree. Further on, prose may well quote one."""
    is_first = True
    for number, line in enumerate(lines, 1):
        if is_first and looks_like_tree(line.removeprefix("\ufeff")):
            cause = f"expected {due}, but this is a tree; `pcfg_tool words` gives its sentence"
            raise InputError(cause, source.place(number))
        is_first = is_first and (not line or line.isspace())
        yield line
