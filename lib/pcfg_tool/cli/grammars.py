"""The grammar that a command line names: reading it, and writing one."""

import argparse
import importlib
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from pcfg_tool.cli import console
from pcfg_tool.cli.options import add_encoding
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.grammar.conventions import Conventions, log_base
from pcfg_tool.grammar.formats.course_files import grammar_texts, save_grammar
from pcfg_tool.grammar.formats.loading import NOTATION_ENDINGS, GrammarFiles
from pcfg_tool.grammar.rules import Grammar

GRAMMAR_HELP = "RULES LEXICON, a .cfg, .pcfg or .fcfg file, or a compiled grammar"


def add_grammar_input(
    parser: argparse.ArgumentParser, help: str = GRAMMAR_HELP, is_optional: bool = False
) -> None:
    """For every command that reads a grammar."""
    parser.add_argument("grammar", nargs="*" if is_optional else "+", metavar="FILE", help=help)
    add_conventions(parser)
    add_encoding(parser)


def add_conventions(parser: argparse.ArgumentParser) -> None:
    """The options that say how a grammar is to be taken; `conventions(args)` gives them."""
    parser.add_argument(
        "--log-weights", metavar="BASE", help="weights are logarithms to BASE: 2, e or 10"
    )
    parser.add_argument(
        "--characters", action="store_true", help="every character is a symbol, as in S -> aSb"
    )


def conventions(args: argparse.Namespace) -> Conventions:
    """What the options say of the grammar."""
    return Conventions(log_base(args.log_weights), args.characters, getattr(args, "tagged", False))


@contextmanager
def open_grammar(args: argparse.Namespace, more: int = 0) -> Iterator[GrammarFiles]:
    """The grammar, with up to `more` paths after it. Errors with no place get the grammar's."""
    name = None
    try:
        files = GrammarFiles(
            args.grammar, lambda path: open_source(args, path, "a grammar"), conventions(args)
        )
        name = files.name
        if len(files.rest) > more:
            from pcfg_tool.cli.misplaced import one_too_many

            raise one_too_many(files.rest[more])
        if files.is_stored:
            _import_msgspec_quickly()
        yield files
    except InputError as error:
        from pcfg_tool.cli.misplaced import no_grammar

        error.place = error.place or name
        raise no_grammar(error, args.grammar) from None


def _import_msgspec_quickly() -> None:
    """Where typing_extensions is installed, msgspec loads it for a seventh of a parser's start."""
    if "typing_extensions" not in sys.modules:
        sys.modules["typing_extensions"] = None  # type: ignore[assignment]
        with suppress(ImportError):
            importlib.import_module("msgspec")
        del sys.modules["typing_extensions"]


def add_grammar_output(parser: argparse.ArgumentParser) -> None:
    """For the commands that write the course's three files."""
    parser.add_argument(
        "output",
        nargs="?",
        metavar="GRAMMAR",
        help="write GRAMMAR.rules, GRAMMAR.lexicon and GRAMMAR.words (default: all to stdout)",
    )


def check_grammar_output(stem: str | None) -> None:
    """Before waiting for stdin, see whether the name is rather that of the input."""
    if stem and os.path.isfile(stem):
        from pcfg_tool.cli.misplaced import check_output_name

        check_output_name(stem)


def write_grammar(grammar: Grammar, stem: str | None, log_base: float | None = None) -> None:
    """The three files, or their texts on stdout; or one typed file, if only that can hold it."""
    if grammar.start is not None and _needs_notation(grammar, stem):
        from pcfg_tool.grammar.formats.writing import notation_text

        text = notation_text(grammar.in_typed_order(), grammar.start, True, log_base)
        if stem is None:
            sys.stdout.write(text)
            return
        path = stem if stem.endswith(NOTATION_ENDINGS) else f"{stem}.pcfg"
        write_files({path: text.encode()})
        if path != stem:
            console.warn(f"RULES holds no words and no empty rules, so the grammar is in {path}")
    elif stem is None:
        sys.stdout.writelines(grammar_texts(grammar, log_base).values())
    else:
        save_grammar(grammar, stem, log_base)


def _needs_notation(grammar: Grammar, stem: str | None) -> bool:
    from pcfg_tool.grammar.formats.one_file import likely_start

    if not all(row and all(isinstance(c, str) for c in row) for _, row in grammar.rules):
        return True
    return stem.endswith(NOTATION_ENDINGS) if stem else likely_start(grammar) != grammar.start
