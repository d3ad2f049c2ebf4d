"""What `grep` selects in each file."""

import argparse
from collections.abc import Iterable, Mapping

from pcfg_tool.cli import console
from pcfg_tool.cli.grep_output import Hit, Printer
from pcfg_tool.cli.indexed_input import IndexedFiles
from pcfg_tool.cli.inputs import Input
from pcfg_tool.query.nodes_kernel import Index
from pcfg_tool.query.search import UNNAMED, Pattern

Titled = tuple[str, Pattern]  # a pattern after its name or its text
_NO_NAMES: Mapping[str, int] = {}


def print_matches(
    files: IndexedFiles, patterns: list[Titled], printer: Printer, args: argparse.Namespace
) -> bool:
    """Whether anything was selected."""
    has_selected = False
    for source in files:
        printer.file = source.name
        with files.trees(source) as trees:
            printer.selected = 0
            try:
                _print_file(trees, patterns, printer, args)
            finally:
                has_selected |= printer.selected > 0
            printer.summary()
        if args.quiet and has_selected:
            break
    return has_selected


def print_counts(files: IndexedFiles, patterns: list[Titled], args: argparse.Namespace) -> bool:
    """The table of -c: a row for each file that trees came from. Whether anything was selected."""
    from pcfg_tool.cli.grep_tables import distinct
    from pcfg_tool.files.tables import csv_line
    from pcfg_tool.query.totals import FileTotals

    console.emit(csv_line(distinct(["file", *(title for title, _ in patterns)])))
    totals = FileTotals(lambda file, counts: console.emit(csv_line([file, *counts])))
    has_selected = False
    for source in files:
        with files.trees(source) as trees:
            counts = None
            for index in trees:
                counts = [len(_shown(_hits(index, [one], args), args)) for one in patterns]
                totals.add(files.file_of(trees), counts)
                has_selected |= any(counts)
            if counts is None and files.is_sound:
                totals.add(source.name, [0] * len(patterns))
    totals.finish()
    return has_selected


def _print_file(
    trees: Input[Index], patterns: list[Titled], printer: Printer, args: argparse.Namespace
) -> None:
    most = 1 if args.quiet or args.files_with_matches else args.max_count
    for index in trees:
        found = _hits(index, patterns, args)
        if bool(found) == args.invert_match:
            continue
        shown = _shown(found, args)[: most and most - printer.selected]
        printer.tree(trees, index, shown, found)
        printer.selected += len(shown)
        if printer.selected == most:
            return


def _shown(found: list[Hit], args: argparse.Namespace) -> list[Hit]:
    if args.invert_match:
        return [] if found else [(0, _NO_NAMES, "")]
    return [(0, *found[0][1:])] if args.tree and found else found


def _hits(index: Index, patterns: list[Titled], args: argparse.Namespace) -> list[Hit]:
    """In the tree's order. What several patterns find comes once, except in a table."""
    hits: list[Hit] = []
    for title, pattern in patterns:
        if args.name:
            for nodes, top in pattern.named(index, args.name).items():
                names = {name: node for name, node in zip(args.name, nodes) if node != UNNAMED}
                hits.append((top, names, title))
        elif args.table:
            hits += [(node, names, title) for node, names in pattern.first_names(index).items()]
        else:
            for node in pattern.nodes(index):
                hits.append((node, _NO_NAMES, title))
    if not (hits and (args.name or patterns[1:])):
        return hits

    def key(hit: Hit) -> tuple[int, ...]:
        return tuple(hit[1].get(name, UNNAMED) for name in args.name) or hit[:1]

    kept: Iterable[Hit] = hits if args.table else {key(hit): hit for hit in hits}.values()
    return sorted(kept, key=key)
