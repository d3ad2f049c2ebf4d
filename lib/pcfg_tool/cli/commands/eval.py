"""Score trees by their brackets, or CoNLL-U by its attachments, against gold ones.

Every sentence counts. The root, punctuation (by the gold tags), empty elements and function tags
are left out, ADVP equals PRT, and an unparsed sentence loses its recall.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import cache, lru_cache
from itertools import chain
from typing import Any

from pcfg_tool.cli import console
from pcfg_tool.cli.options import UsageError, add_tree_input
from pcfg_tool.cli.side_by_side import SideBySide
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import LONGEST_LINE, Source
from pcfg_tool.report import differences, evalb, summary
from pcfg_tool.report.evalb_files import lined_up
from pcfg_tool.report.evalb_parameters import Parameters
from pcfg_tool.report.scoring import Comparison, totals
from pcfg_tool.report.scoring_kernel import labels_in_brackets
from pcfg_tool.report.tally import AttachmentTally, BracketTally
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import is_binarised
from pcfg_tool.trees.flat_kernel import FlatTree
from pcfg_tool.trees.formats.detection import format_of

EXAMPLE = """
echo '(ROOT (S (NP (N Fruit) (N flies)) (VP (V like) (NP (N figs)))))' > gold.mrg
echo '(ROOT (S (NP (N Fruit)) (VP (V flies) (PP (P like) (NP (N figs))))))' > test.mrg
pcfg_tool eval gold.mrg test.mrg --by-label
"""

_ROWS_AT_ONCE = 500
_EXPECTED = "bracketed trees or CoNLL-U"
_Rows = Iterator[tuple[int, Any]]
_Note = Callable[[differences.Differences], None]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] GOLD [TEST]"
    parser.add_argument("gold", nargs="?", metavar="GOLD", help="the right trees, or CoNLL-U")
    parser.add_argument("test", nargs="?", metavar="TEST", help="those to score (default: stdin)")
    parser.add_argument("--json", action="store_true", help="print the figures as one JSON object")
    parser.add_argument("--by-label", action="store_true", help="show where the errors are")
    parser.add_argument(
        "--diff", action="store_true", help="list each sentence's missing and wrong phrases"
    )
    parser.add_argument(
        "--against", metavar="OTHER", help="say whether TEST really differs from OTHER in score"
    )
    parser.add_argument(
        "--evalb",
        nargs="?",
        const="",
        metavar="PARAMS",
        help="score and report as EVALB does, under its parameter file (default: the usual one)",
    )
    add_tree_input(parser, files=False)


def run(args: argparse.Namespace) -> None:
    if args.evalb is not None and (args.json or args.by_label or args.diff or args.against):
        raise UsageError(
            "--evalb prints EVALB's report alone: no --json, --by-label, --diff or --against"
        )
    named = [path for path in (args.gold, args.test) if path is not None]
    sources = [open_source(args, path, _EXPECTED) for path in named]
    parameters = _parameters(args, sources) if args.evalb is not None else None
    if not sources:
        raise UsageError("name the GOLD file")
    if len(sources) == 1:
        sources.append(open_source(args, "-", "the trees to score"))
    if args.against is not None:
        sources.append(open_source(args, args.against, _EXPECTED))
    if sum(source.path == "-" for source in sources) > 1:
        raise UsageError("only one of the files can be stdin")
    if parameters:
        _report_as_evalb(args, sources, parameters)
    else:
        with SideBySide(args, sources) as files:
            _summarise(args, _warning_of_marks(files))


def _report_as_evalb(
    args: argparse.Namespace, sources: list[Source], parameters: Parameters
) -> None:
    with ExitStack() as copies:
        sources = lined_up(*(_opener(args, source, copies) for source in sources))
        with SideBySide(args, sources, unlabelled="") as files:
            _emit_in_blocks(
                evalb.report(_of_trees(_warning_of_marks(files)), parameters, console.show)
            )


def _emit_in_blocks(lines: Iterator[str]) -> None:
    """To print a row alone would take as long as to score it. A fault loses no earlier row."""
    block: list[str] = []
    try:
        for line in lines:
            block.append(line)
            if len(block) == _ROWS_AT_ONCE:
                text, block = "\n".join(block), []
                console.emit(text)
    finally:
        console.emit_all(block)


def _opener(args: argparse.Namespace, source: Source, copies: ExitStack) -> Callable[[], Source]:
    """A function that opens a source again and again. What a pipe gives is kept in a file."""
    path, encoding, copy = source.path, args.encoding, None
    if path == "-" or source.size() is None:
        import tempfile

        copy = copies.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        copy.writelines(block for block, _ in source.blocks(LONGEST_LINE))
        path, encoding = f"/dev/fd/{copy.fileno()}", None
    warn = cache(console.warn)  # each message once

    def opened() -> Source:
        if copy:
            copy.seek(0)
        again = Source(path, encoding, warn, format=source.format)
        again.name = source.name
        return again

    return opened


def _parameters(args: argparse.Namespace, sources: list[Source]) -> Parameters:
    """In `--evalb GOLD TEST`, the option has taken a file of trees: put that among the sources."""
    if not args.evalb:
        return Parameters.customary()
    source = open_source(args, args.evalb, "EVALB's parameters")
    if len(sources) < 2 and (source.first_line().startswith(tuple("(*%;")) or format_of(source)):
        option = [argument.partition("=")[0] for argument in sys.argv].index("--evalb")
        sources.insert(int(args.gold in sys.argv[2:option]), source)
        return Parameters.customary()
    parameters = Parameters.read(source)
    if parameters.numbers["DEBUG"]:
        console.warn(f"{source.name}: DEBUG has no effect; `pcfg_tool draw` shows the trees")
    return parameters


def _warning_of_marks(files: SideBySide) -> _Rows:
    """Pass the sentences on, with one warning for each file whose labels are not the plain ones."""
    unwarned = list(range(len(files.inputs)))
    for numbered in files:
        for at in unwarned:
            analysis = numbered[1][at]
            labels = type(analysis) is FlatTree and labels_in_brackets(analysis)
            if labels and (cause := min(filter(None, map(_mark_in, labels)), default="")):
                console.warn(f"{files.inputs[at].place}: {cause}")
                unwarned = [other for other in unwarned if other != at]
        yield numbered


@lru_cache(maxsize=4096)
def _mark_in(label: str) -> str:
    from pcfg_tool.dependency.heads import is_lexicalised

    phrase = Tree(label, [Tree("X", ["x"])])
    for state, holds, remedy in (
        ("binarised", is_binarised, "debinarise"),
        ("lexicalised", is_lexicalised, "lexicalise --undo"),
    ):
        if holds(phrase):
            return f"this tree is still {state}, which changes the scores; use `pcfg_tool {remedy}`"
    return ""


def _of_trees(rows: _Rows) -> _Rows:
    if (first := next(rows, None)) and not isinstance(first[1][0], FlatTree):
        raise InputError("EVALB scores trees, but this is CoNLL-U; leave out --evalb")
    return chain([first], rows) if first else rows


def _tallies(rows: _Rows, note: _Note | None) -> Sequence[summary.AnyTally]:
    """One for each system; none if there is no sentence. `note` hears of the first's errors."""
    if not (first := next(rows, None)):
        return []
    gold, *tests = first[1]
    if isinstance(gold, FlatTree):

        def show(number: int, sentence: Comparison) -> None:
            if note and (found := differences.of_phrases(number, sentence)):
                note(found)

        return list(
            map(BracketTally, totals(chain([first], rows), len(tests), show if note else None))
        )
    of_arcs = [AttachmentTally() for _ in tests]
    for number, (gold, *tests) in chain([first], rows):
        for arcs, test in zip(of_arcs, tests):
            arcs.add(number, gold, test)
        if note and (found := differences.of_arcs(number, gold, tests[0])):
            note(found)
    return of_arcs


def _summarise(args: argparse.Namespace, rows: _Rows) -> None:
    noted: list[differences.Differences] = []
    note: _Note = noted.append if args.json else lambda found: console.emit_all(found.lines())
    tallies = _tallies(rows, note if args.diff else None)
    if not tallies:
        return
    rival = tallies[1] if tallies[1:] else None
    if args.json:
        import json

        figures = summary.as_record(tallies[0], args.by_label, rival)
        if args.diff:
            figures["diff"] = [found.record() for found in noted]
        console.emit(json.dumps(figures))
    else:
        console.emit_all(summary.as_lines(tallies[0], args.by_label, rival))
