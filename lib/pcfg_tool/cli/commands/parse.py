"""Print each sentence's best tree, or (NOPARSE the sentence). A sentence is a line of tokens.

With no grammar named, the bundled English model parses; `english-large` names a slower, more
accurate one. --raw takes running text.
"""

import argparse
import sys
import time
from collections.abc import Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.answers import Answer, Answerer
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import (
    UsageError,
    add_ignore_case,
    add_jobs,
    add_start,
    add_unknown_words,
    at_least,
    jobs,
    usable_cores,
)
from pcfg_tool.cli.parse_options import add_limits, add_search, parse_options
from pcfg_tool.cli.progress import Progress
from pcfg_tool.cli.prose import add_tokenising, refuse_stray_tokenising, sentences_in
from pcfg_tool.cli.text_files import TextFiles, add_files
from pcfg_tool.grammar.formats.loading import NOTATION_ENDINGS
from pcfg_tool.parsers.advice import TokenAdvice
from pcfg_tool.parsers.base import PastLimit
from pcfg_tool.parsers.build import build, length_limit, vocabulary
from pcfg_tool.parsers.cutting import Cutting
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.text.passages import Passage

EXAMPLE = """
echo '(ROOT (NP (N dogs)) (VP (V chase) (NP (N cats))))' | pcfg_tool induce g
echo 'cats chase dogs' | pcfg_tool parse g.rules g.lexicon
"""

_CLASHES = {
    "tsv": "count probability",
    "decode": "count probability",
    "json": "count probability all tsv",
    "raw": "tagged bracketed",
    "characters": "tagged bracketed",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] [RULES LEXICON | GRAMMAR | MODEL] < sentences"
    kinds = "RULES LEXICON, a .cfg, .pcfg or .fcfg file, a compiled grammar, or a model"
    add_grammar_input(parser, kinds, is_optional=True)
    add_start(parser)
    add_unknown_words(parser)
    parser.add_argument("--tagged", action="store_true", help="tokens are word/TAG")
    parser.add_argument(
        "--bracketed",
        action="store_true",
        help="for a model: keep the phrases marked [NP like this ]",
    )
    add_ignore_case(parser)
    parser.add_argument("--encoder", metavar="FOLDER", help="for a model: where its encoder is")
    add_files(parser)
    add_jobs(parser)
    raw = parser.add_argument_group("running text")
    raw.add_argument("--raw", action="store_true", help="cut the input as `tokenise` does")
    add_tokenising(raw)
    add_search(parser.add_argument_group("search"))
    _add_output(parser.add_argument_group("output"))
    add_limits(parser.add_argument_group("limits, past which a sentence gets NOPARSE"))


def _add_output(output: argparse._ArgumentGroup) -> None:
    add = output.add_mutually_exclusive_group().add_argument
    add("-k", "--kbest", type=at_least(1), metavar="K", help="up to K trees, best first")
    add("--all", action="store_true", help="all trees, best first, as they are found")
    add("--count", action="store_true", help="the number of trees")
    add("--probability", action="store_true", help="the natural log of all trees' total weight")
    add = output.add_argument
    add("--tsv", action="store_true", help="line, rank, natural-log weight and tree, between tabs")
    add("--functions", action="store_true", help="for a model: add function tags, as in NP-SBJ")
    add("--linear", action="store_true", help="print each weight itself, not its logarithm")
    add("--json", action="store_true", help="tree, tokens and phrases, with offsets and confidence")
    add("--trace", action="store_true", help="show the parser's steps on stderr")
    add("--trace-to", metavar="FILE", help="the steps as a page (.html), or the table (.svg, .tex)")
    add("--textbook", action="store_true", help="take the steps as taught, with no shortcut")
    add("--stats", action="store_true", help="report the items searched and the time, on stderr")
    add("-q", "--quiet", action="store_true", help="do not say why a sentence has no tree")


def run(args: argparse.Namespace) -> int:
    console.stop_at_interrupt()
    _refuse_clashes(args)
    options = parse_options(args)
    with open_grammar(args) as files:
        args.max_length = length_limit(files, args.max_length)
        parser = build(files, options._replace(max_length=args.max_length))
    answerer = Answerer(parser, args, files)
    if args.json:
        from pcfg_tool.cli.json_answers import JsonAnswerer

        answerer = JsonAnswerer(parser, args, files, options)
    advice = TokenAdvice(parser, options, files)
    texts = TextFiles(args, "text" if args.raw else "sentences, one a line,")
    cutting = Cutting(
        args.raw,
        args.lines,
        args.penn,
        args.characters,
        args.bracketed,
        vocabulary=None if advice.is_english else vocabulary(parser),
        longest=args.max_length,
        has_places=args.json,
    )
    read = texts.read(lambda source: sentences_in(source, cutting))
    began, sentences, unparsed, status = time.perf_counter(), 0, 0, 0
    with Progress("sentences") as progress:
        for batch in _answered(answerer, ((source.name, one) for source, one in read), args):
            for (file, sentence), answer in batch:
                _print(f"{file}:{sentence.line}", sentence, answer, advice, args)
                unparsed += bool(answer.complaint)
                status |= answer.is_bad
            sys.stdout.flush()
            sentences += len(batch)
            progress.advance(len(batch))
    if args.stats:
        facts = [f"{sentences} sentences", f"{unparsed} unparsed", *_work(parser, options)]
        console.say(", ".join([*facts, f"{time.perf_counter() - began:.3f} s"]))
    return status or texts.status


def _answered(
    answerer: Answerer, items: Iterator[tuple[str, Passage]], args: argparse.Namespace
) -> Iterator[list[tuple[tuple[str, Passage], Answer]]]:
    """Runs of sentences with their answers."""
    workers = 1 if args.all or args.trace or args.trace_to else jobs(args)
    # Counts and warnings that are given once need one memory, and an encoder's threads do not fork.
    if min(workers, usable_cores()) > 1 and not (
        args.stats or args.tagged or args.bracketed or "onnxruntime" in sys.modules
    ):
        from pcfg_tool.cli.processes import in_batches

        return in_batches(answerer.answer, items, workers)
    return ordered_map(lambda item: [(item, answerer.answer(item))], items, workers)


def _print(
    place: str, sentence: Passage, answer: Answer, advice: TokenAdvice, args: argparse.Namespace
) -> None:
    if answer.is_bad:
        console.say(f"{place}: {answer.complaint}")
    elif not args.quiet:
        if warning := advice.about(
            sentence.words, not answer.complaint, sentence.text if args.raw else ""
        ):
            console.warn(f"{place}: {warning}")
        if answer.complaint:
            console.say(f"{place}: {answer.complaint}")
    try:
        console.emit_all(answer.lines)
    except PastLimit as reason:  # under --all, after some trees
        console.warn(f"{place}: trees may be missing: {reason}")


def _refuse_clashes(args: argparse.Namespace) -> None:
    for name, others in _CLASHES.items():
        for other in others.split():
            if getattr(args, name) and getattr(args, other):
                raise UsageError(f"--{name} does not go with --{other}")
    refuse_stray_tokenising(args)
    if args.linear and not (args.tsv or args.probability or args.json):
        raise UsageError(
            "--linear needs an option that prints weights: --tsv, --probability or --json"
        )
    if (
        args.paths
        and not args.grammar
        and args.paths[-1].endswith((*NOTATION_ENDINGS, ".lexicon", ".model"))
    ):
        raise UsageError(f"{args.paths[-1]} would be read as text; name a grammar before --files")


def _work(parser: object, options: ParseOptions) -> list[str]:
    """What --stats says of the search."""
    workspace = getattr(parser, "workspace", None)
    if workspace is None or options.search in ("top-down", "shift-reduce"):
        return []
    has_queue = options.search == "deductive" and not options.probability
    return [f"{workspace.items} items {'taken from the queue' if has_queue else 'found'}"]
