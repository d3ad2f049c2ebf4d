"""Print each word's surprisal in bits, from exact prefix probabilities.

A row holds the line's number, the word's position, the word and its bits, between tabs. The word
</s> is the sentence's end. With no grammar named, the bundled generative English grammar is used.

A word may be a quotation mark, so read these rows with quoting turned off, or take --table.
"""

import argparse
import sys
from collections.abc import Container, Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import (
    UsageError,
    add_ignore_case,
    add_jobs,
    add_start,
    add_unknown_words,
    jobs,
    unknown_words,
)
from pcfg_tool.cli.parse_options import add_chart_limits
from pcfg_tool.cli.progress import Progress
from pcfg_tool.cli.prose import (
    add_tokenising,
    refuse_stray_tokenising,
    refusing_trees,
    sentences_in,
)
from pcfg_tool.cli.text_files import TextFiles, add_files
from pcfg_tool.files.source import Source
from pcfg_tool.files.tables import csv_line
from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.parsers.advice import TokenAdvice
from pcfg_tool.parsers.base import MAX_LENGTH
from pcfg_tool.parsers.build import vocabulary
from pcfg_tool.parsers.cutting import Cutting
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.prefixes.surprisal import ENGLISH, Predictor, Surprisal
from pcfg_tool.parsers.prefixes.table import SurprisalTable
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.report.drawing.bars import bar_lines
from pcfg_tool.text.passages import Passage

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
    add_files(parser)
    add_jobs(parser)
    raw = parser.add_argument_group("running text")
    raw.add_argument("--raw", action="store_true", help="cut the input as `tokenise` does")
    add_tokenising(raw)
    output = parser.add_argument_group("output")
    output.add_argument(
        "--table", action="store_true", help="CSV, with each word's file and offsets"
    )
    output.add_argument("--parts", action="store_true", help="add the syntactic and lexical bits")
    add = output.add_mutually_exclusive_group().add_argument
    add("--header", action="store_true", help="name the columns in a first row")
    add("--plot", action="store_true", help="draw a bar for each word")
    output.add_argument("-q", "--quiet", action="store_true", help="do not say why a word gets inf")
    add_chart_limits(parser.add_argument_group("limits, past which words get nan"))


def run(args: argparse.Namespace) -> int:
    console.stop_at_interrupt()
    refuse_stray_tokenising(args)
    if args.table and args.plot:
        raise UsageError("--table does not go with --plot")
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
    table = SurprisalTable(predictor, args.parts)
    columns = Surprisal._fields[1 : 4 if args.parts else 2]
    if args.table:
        console.emit(csv_line(["file", *table.columns]))
    elif args.header:
        console.emit("\t".join(["sentence", "position", "word", *columns]))

    advice = TokenAdvice(predictor, predictor.options, files, takes_tags=False)
    known = None if advice.is_english else vocabulary(predictor)
    texts = TextFiles(args, "text" if args.raw else "sentences, one a line,")
    read = texts.read(lambda source: _sentences(source, args, files.conventions, known))
    answers = ordered_map(
        lambda item: (*item, *predictor.surprisals(item[1][1].words)), read, jobs(args)
    )
    with Progress("sentences") as progress:
        for number, (source, (in_file, sentence), rows, complaint) in enumerate(answers, 1):
            place, raw = source.place(sentence.line), sentence.text if args.raw else ""
            if not args.quiet and (warning := advice.about(sentence.words, not complaint, raw)):
                console.warn(f"{place}: {warning}")
            if complaint and not args.quiet:
                console.say(f"{place}: {complaint}")
            if args.table:
                console.emit_all(
                    csv_line([source.name, *row]) for row in table.rows(in_file, sentence, rows)
                )
            elif args.plot and rows:
                console.emit_all([""] * (number > 1) + _plot(rows, args.parts))
            else:
                console.emit_all(_between_tabs(number, rows, len(columns)))
            sys.stdout.flush()
            progress.advance()
    return texts.status


def _sentences(
    source: Source, args: argparse.Namespace, conventions: Conventions, known: Container[str] | None
) -> Iterator[tuple[int, Passage]]:
    """A file's sentences with their numbers in it, which for a table pass over blank lines."""
    if args.raw or args.table:
        sentences = sentences_in(
            source, Cutting(args.raw, args.lines, args.penn, args.characters, vocabulary=known)
        )
    else:  # these words are printed as they were typed, brackets too
        lines = source.lines() if args.characters else refusing_trees(source.lines(), source)
        sentences = (
            Passage(conventions.tokens(line), [], "", 0, at) for at, line in enumerate(lines, 1)
        )
    return enumerate((one for one in sentences if one.words or not args.table), 1)


def _between_tabs(number: int, rows: list[Surprisal], columns: int) -> Iterator[str]:
    for position, (word, *bits) in enumerate(rows, 1):
        figures = (round(figure, 9) + 0.0 for figure in bits[:columns])
        yield "\t".join(map(str, [number, position, word, *figures]))


def _plot(rows: list[Surprisal], in_parts: bool) -> list[str]:
    bars = [(row.word, row.bits, row.syntactic if in_parts else row.bits) for row in rows]
    return list(bar_lines(bars))
