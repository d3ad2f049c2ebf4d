"""Sentences for a command: running text, or lines of tokens."""

import argparse
from collections.abc import Iterable, Iterator

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.text.passages import Passage, tokenised
from pcfg_tool.trees.sentences import looks_like_tree


def add_tokenising(parser: argparse._ActionsContainer) -> None:
    """The options that `running_text` reads."""
    parser.add_argument(
        "--lines", action="store_true", help="each line is one sentence: one line out for each in"
    )
    parser.add_argument(
        "--penn", action="store_true", help="the Penn Treebank's tokens: `` well-known ''"
    )


def running_text(source: Source, args: argparse.Namespace) -> Iterator[Passage]:
    """The sentences of a text."""
    from pcfg_tool.text.tokenise import tokenise

    return tokenise(refusing_trees(source.verbatim_lines(), source, "text"), args.lines, args.penn)


def token_lines(source: Source, longest: int, has_places: bool = False) -> Iterator[Passage]:
    """The sentences of a file that has one a line."""
    lines = source.verbatim_lines() if has_places else source.lines()
    return tokenised(refusing_trees(lines, source), longest, has_places)


def refusing_trees(lines: Iterable[str], source: Source, due: str = "a sentence") -> Iterator[str]:
    """The lines; InputError if the first is a tree. Further on, prose may well quote one."""
    is_first = True
    for number, line in enumerate(lines, 1):
        if is_first and looks_like_tree(line.removeprefix("\ufeff")):
            cause = f"expected {due}, but this is a tree; `pcfg_tool words` gives its sentence"
            raise InputError(cause, source.place(number))
        is_first = is_first and (not line or line.isspace())
        yield line
