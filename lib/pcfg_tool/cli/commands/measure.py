"""Measure syntactic complexity: a CSV row for each file, or for each sentence or word.

  W S C T         words, sentences, clauses, T-units
  DC CT           dependent clauses, T-units that have one
  VP CP CN        verb phrases, coordinate phrases, complex nominals
  MLS MLT MLC     mean lengths in words; C/S and the other ratios of Lu (2010) follow
  height yngve frazier dependency_distance     means
  depth opened closed yngve frazier            of each word, under --by word

The trees of `parse --json --files` count for the files that their text came from. A bad tree or
file is reported, the rest are measured, and the status is 1. docs/measuring.md has definitions.
"""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.head_tables import add_heads, head_rules
from pcfg_tool.cli.indexed_input import IndexedFiles
from pcfg_tool.cli.inputs import Input
from pcfg_tool.cli.options import UsageError, add_tree_input
from pcfg_tool.cli.sources import open_source
from pcfg_tool.files.tables import csv_line
from pcfg_tool.query.library import read_entries
from pcfg_tool.query.measures import UNITS, Measures
from pcfg_tool.query.nodes_kernel import Index
from pcfg_tool.query.totals import FileTotals

EXAMPLE = """
echo 'I left because it rained.' | pcfg_tool parse --raw --json | pcfg_tool measure
echo '(S (NP (DT a) (NN cat)) (VP (VBD sat)))' | pcfg_tool measure --by word
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_tree_input(parser)
    add = parser.add_argument
    add("--by", choices=UNITS, default="file", help="what a row stands for (default: file)")
    described = "more columns, from lines such as `modals: MD < __`"
    add("--patterns", action="append", default=[], metavar="FILE", help=described)
    add_heads(parser, "syntactic")


def run(args: argparse.Namespace) -> int:
    if "-" in args.patterns and "-" in (args.files or ["-"]):
        raise UsageError("the patterns and the trees cannot both come from stdin")
    sources = (open_source(args, path, "patterns") for path in args.patterns)
    own = [entry for source in sources for entry in read_entries(source)]
    measures = Measures(own, head_rules(args), console.warn)
    console.emit(csv_line(measures.header(args.by)))
    files, unparsed = IndexedFiles(args, reads_on=True), _Unparsed()
    if args.by == "file":
        _by_file(files, measures, unparsed)
    else:
        numbers = FileTotals(lambda *_: None)
        for source in files:
            with files.trees(source) as trees:
                for index in trees:
                    origin = trees.origin
                    number = int(numbers.add(origin.file, [1])[0])
                    if not unparsed.takes(index, trees):
                        rows = measures.rows(args.by, index, origin, number)
                        console.emit_all(map(csv_line, rows))
    unparsed.report()
    return int(files.has_failed)


class _Unparsed:
    """Sentences with no tree count nowhere, or they would skew the ratios."""

    def __init__(self) -> None:
        self._count, self._first = 0, ""

    def takes(self, index: Index, trees: Input[Index]) -> bool:
        if index.label(0) != "NOPARSE":
            return False
        self._count, self._first = self._count + 1, self._first or str(trees.place)
        return True

    def report(self) -> None:
        if count := self._count:
            console.warn(
                f"{self._first}: left out {count} sentence{'s' * (count > 1)} with no tree"
            )


def _by_file(files: IndexedFiles, measures: Measures, unparsed: _Unparsed) -> None:
    totals = FileTotals(lambda file, sums: console.emit(csv_line([file, *measures.cells(sums)])))
    for source in files:
        with files.trees(source) as trees:
            index = None
            for index in trees:
                is_out = unparsed.takes(index, trees)
                totals.add(
                    files.file_of(trees), measures.nothing if is_out else measures.figures(index)
                )
            if index is None and files.is_sound:
                totals.add(source.name, measures.nothing)
    totals.finish()
