"""Score trees by their brackets, or CoNLL-U by its attachments, against gold ones.

Every sentence counts. The root, punctuation (by the gold tags), empty elements and function tags
are left out, ADVP equals PRT, and an unparsed sentence loses its recall.
"""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

from pcfg_tool.cli import console
from pcfg_tool.cli.analyses import AnalysisInput, SideBySide
from pcfg_tool.cli.inputs import open_source
from pcfg_tool.cli.options import UsageError, add_tree_input
from pcfg_tool.dependency.conllu import looks_like_conllu
from pcfg_tool.dependency.heads import is_lexicalised
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report import differences, evalb, summary
from pcfg_tool.report.evalb_files import lined_up
from pcfg_tool.report.evalb_parameters import Parameters
from pcfg_tool.report.scoring import compare_rows
from pcfg_tool.report.tally import AttachmentTally, BracketTally
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import is_binarised
from pcfg_tool.trees.records import record

EXAMPLE = """
echo '(ROOT (S (NP (N Fruit) (N flies)) (VP (V like) (NP (N figs)))))' > gold.mrg
echo '(ROOT (S (NP (N Fruit)) (VP (V flies) (PP (P like) (NP (N figs))))))' > test.mrg
pcfg_tool eval gold.mrg test.mrg --by-label
"""

_MARKS = (
    ("binarised", is_binarised, "debinarise"),
    ("lexicalised", is_lexicalised, "lexicalise --undo"),
)
_Rows = Iterator[tuple[int, list[Any]]]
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
    sources = [open_source(args, path, AnalysisInput.expects) for path in named]
    parameters = _parameters(args, sources) if args.evalb is not None else None
    if not sources:
        raise UsageError("name the GOLD file")
    if len(sources) == 1:
        sources.append(open_source(args, "-", "the trees to score"))
    if args.against is not None:
        sources.append(open_source(args, args.against, AnalysisInput.expects))
    if sum(source.path == "-" for source in sources) > 1:
        raise UsageError("only one of the files can be stdin")
    if parameters:
        sources = lined_up(*sources)
    with SideBySide(args, sources, unlabelled="" if parameters else "ROOT") as files:
        rows = _warning_of_marks(files)
        if parameters:
            console.emit_all(evalb.report(_tree_pairs(rows), parameters, console.show))
        else:
            _summarise(args, rows)


def _parameters(args: argparse.Namespace, sources: list[Source]) -> Parameters:
    """In `--evalb GOLD TEST`, the option has taken a file of trees: put that among the sources."""
    if not args.evalb:
        return Parameters.customary()
    source = open_source(args, args.evalb, "EVALB's parameters")
    opening = source.first_line()
    if len(sources) < 2 and (
        opening.startswith(tuple("(*%;")) or record(opening) or looks_like_conllu(opening)
    ):
        option = [argument.partition("=")[0] for argument in sys.argv].index("--evalb")
        sources.insert(int(args.gold in sys.argv[2:option]), source)
        return Parameters.customary()
    parameters = Parameters.read(source)
    if parameters.numbers["DEBUG"]:
        console.warn(f"{source.name}: DEBUG has no effect; `pcfg_tool draw` shows the trees")
    return parameters


def _warning_of_marks(files: SideBySide) -> _Rows:
    """Pass the sentences on, with one warning for each file whose labels are not the plain ones."""
    unwarned = dict(enumerate(files.inputs))
    for number, row in files:
        for at, analysis in enumerate(row):
            for state, holds, remedy in _MARKS if isinstance(analysis, Tree) else ():
                if at in unwarned and holds(analysis):
                    cause = f"this tree is still {state}, which changes the scores"
                    console.warn(f"{unwarned.pop(at).place}: {cause}; use `pcfg_tool {remedy}`")
        yield number, row


def _tree_pairs(rows: _Rows) -> Iterator[tuple[int, Tree, Tree]]:
    for number, (gold, test) in rows:
        if not isinstance(gold, Tree):
            raise InputError("EVALB scores trees, but this is CoNLL-U; leave out --evalb")
        yield number, gold, test


def _tallies(rows: _Rows, note: _Note | None) -> Sequence[summary.AnyTally]:
    """One for each system; none if there is no sentence. `note` hears of the first's errors."""
    if not (first := next(rows, None)):
        return []
    gold, *tests = first[1]
    if isinstance(gold, Tree):
        of_trees = [BracketTally() for _ in tests]
        for number, comparisons in compare_rows(chain([first], rows)):
            for tally, comparison in zip(of_trees, comparisons):
                tally.add(comparison)
            if note and (found := differences.of_phrases(number, comparisons[0])):
                note(found)
        return of_trees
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
