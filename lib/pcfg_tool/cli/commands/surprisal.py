"""Print each word's surprisal in bits, from exact prefix probabilities.

A row holds the line's number, the word's position, the word and its bits, between tabs. The word
</s> is the sentence's end. With no grammar named, the bundled generative English grammar is used.
"""

import argparse
import sys
from collections.abc import Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.inputs import open_source
from pcfg_tool.cli.options import (
    add_ignore_case,
    add_jobs,
    add_start,
    add_unknown_words,
    jobs,
    unknown_words,
)
from pcfg_tool.cli.parse_options import add_chart_limits
from pcfg_tool.cli.progress import Progress
from pcfg_tool.cli.prose import refusing_trees
from pcfg_tool.files.source import tokens
from pcfg_tool.parsers.advice import TokenAdvice
from pcfg_tool.parsers.base import MAX_LENGTH
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.prefixes.surprisal import ENGLISH, Predictor, Surprisal
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.report.drawing.bars import bar_lines

EXAMPLE = """
echo 'While the man hunted the deer ran away .' | pcfg_tool surprisal --plot
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] [RULES LEXICON | GRAMMAR] < sentences"
    kinds = "RULES LEXICON, a .pcfg file, or a compiled grammar"
    add_grammar_input(parser, kinds, is_optional=True)
    add_start(parser)
    add_unknown_words(parser)
    add_ignore_case(parser)
    add_jobs(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--parts", action="store_true", help="add the syntactic and lexical bits")
    add = output.add_mutually_exclusive_group().add_argument
    add("--header", action="store_true", help="name the columns in a first row")
    add("--plot", action="store_true", help="draw a bar for each word")
    output.add_argument("-q", "--quiet", action="store_true", help="do not say why a word gets inf")
    add_chart_limits(parser.add_argument_group("limits, past which words get nan"))


def run(args: argparse.Namespace) -> None:
    console.stop_at_interrupt()
    options = ParseOptions(
        start=args.start,
        unknown=unknown_words(args),
        ignore_case=args.ignore_case,
        max_length=args.max_length or MAX_LENGTH,
        max_memory=args.max_memory,
        warn=console.warn,
    )
    args.grammar = args.grammar or [ENGLISH]
    with open_grammar(args) as files:
        predictor = Predictor(files, options)
    source = open_source(args, expects="sentences, one a line,", flushes=False)
    columns = Surprisal._fields[1 : 4 if args.parts else 2]

    advice = TokenAdvice(predictor, predictor.options, is_model=False)
    sentences = map(tokens, refusing_trees(source.lines(), source))
    if args.header:
        console.emit("\t".join(["sentence", "position", "word", *columns]))
    with Progress("sentences") as progress:
        answers = ordered_map(predictor.surprisals, sentences, jobs(args))
        for number, (rows, complaint) in enumerate(answers, 1):
            words = [row.word for row in rows[:-1]]
            if not args.quiet and (warning := advice.about(words, not complaint)):
                console.warn(f"{source.place(number)}: {warning}")
            if complaint and not args.quiet:
                console.say(f"{source.place(number)}: {complaint}")
            if args.plot and rows:
                console.emit_all([""] * (number > 1) + _plot(rows, args.parts))
            else:
                console.emit_all(_table(number, rows, len(columns)))
            sys.stdout.flush()
            progress.advance()


def _table(number: int, rows: list[Surprisal], columns: int) -> Iterator[str]:
    for position, (word, *bits) in enumerate(rows, 1):
        figures = (round(figure, 9) + 0.0 for figure in bits[:columns])
        yield "\t".join(map(str, [number, position, word, *figures]))


def _plot(rows: list[Surprisal], in_parts: bool) -> list[str]:
    bars = [(row.word, row.bits, row.syntactic if in_parts else row.bits) for row in rows]
    return list(bar_lines(bars))
