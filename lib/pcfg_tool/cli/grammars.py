"""The grammar that a command line names: reading it, and writing one."""

import argparse
import sys

from pcfg_tool.files.atomic import write_files
from pcfg_tool.grammar.course_files import grammar_texts
from pcfg_tool.grammar.rules import Grammar


def add_grammar_output(parser: argparse.ArgumentParser) -> None:
    """For the commands that write the course's three files."""
    parser.add_argument(
        "output",
        nargs="?",
        metavar="GRAMMAR",
        help="write GRAMMAR.rules, GRAMMAR.lexicon and GRAMMAR.words (default: all to stdout)",
    )


def write_grammar(grammar: Grammar, stem: str | None) -> None:
    """The three files, or their texts one after another on stdout."""
    texts = grammar_texts(grammar)
    if stem is None:
        sys.stdout.writelines(texts.values())
    else:
        write_files({f"{stem}.{ending}": text.encode() for ending, text in texts.items()})
