"""Sample a grammar's sentences by their probabilities, or list them, the most probable first.

In a grammar without weights, each of a symbol's rules is as likely as the others.
"""

import argparse
import math
import sys
from decimal import Decimal
from itertools import islice

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import add_start, at_least
from pcfg_tool.grammar.analysis.language import Language
from pcfg_tool.grammar.conventions import show_weight
from pcfg_tool.grammar.formats.as_written import plain_productions
from pcfg_tool.parsers.base import MAX_LENGTH
from pcfg_tool.trees import Tree

EXAMPLE = """
echo "S -> 'very' S [0.4] | 'good' [0.6]" > g.pcfg
pcfg_tool generate -n 3 --seed 1 g.pcfg
pcfg_tool generate --all --max-length 3 g.pcfg
"""
_SAMPLES = 10


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser)
    add_start(parser)
    add = parser.add_argument
    add("-n", "--number", type=at_least(0), metavar="N", help=f"how many (default: {_SAMPLES})")
    add(
        "--seed", type=int, default=0, metavar="N", help="another seed, another sample (default: 0)"
    )
    add("--trees", action="store_true", help="trees, not sentences")
    add("--all", action="store_true", help="list all, or the first N: a weight, a tab, and each")
    add(
        "--max-length",
        type=at_least(1),
        metavar="N",
        help=f"words in a sentence (default: {MAX_LENGTH}; with --all, no limit)",
    )


def run(args: argparse.Namespace) -> None:
    with open_grammar(args) as files:
        limit = args.max_length or (math.inf if args.all else MAX_LENGTH)
        language = Language(*plain_productions(files, args.start), limit)
        base = files.conventions.log_base

        def line(found: Tree | list[str]) -> str:
            return str(found) if isinstance(found, Tree) else files.conventions.joined(found)

        if args.all:
            for found, log_weight in islice(language.ranked(args.trees), args.number):
                weight = show_weight(log_weight, base) if base else _weight(log_weight)
                console.emit(f"{weight}\t{line(found)}")
                sys.stdout.flush()  # the next may be long in coming
        else:
            number = _SAMPLES if args.number is None else args.number
            console.emit_all(map(line, islice(language.samples(args.seed, args.trees), number)))


def _weight(log_weight: float) -> str:
    """A double would underflow for a long sentence."""
    return f"{math.exp(log_weight) if log_weight > -700 else Decimal(log_weight).exp():.12g}"
