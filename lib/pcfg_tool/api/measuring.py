"""Measure the syntactic complexity of trees."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from operator import add

from pcfg_tool.api.arguments import Path, check_choice, one, several
from pcfg_tool.api.views import head_rules
from pcfg_tool.files.source import Source
from pcfg_tool.files.tables import Cell
from pcfg_tool.query.library import Entry, read_entries
from pcfg_tool.query.measures import UNITS, Measures, Unit
from pcfg_tool.query.nodes_kernel import Index, index_of
from pcfg_tool.report.phrases import ParsedSentence
from pcfg_tool.trees import Tree
from pcfg_tool.trees.records import Origin, TypedToken

_Numbered = Iterator[tuple[Index, Origin, int]]


def measure(
    trees: Iterable[Tree | ParsedSentence],
    *,
    by: Unit = "file",
    patterns: Mapping[str, str] | Path | None = None,
    heads: Path = "syntactic",
) -> Iterator[dict[str, Cell]]:
    """The rows of `pcfg_tool measure`, without the column `file`: all the trees count as one file.

    `patterns` is a file of further columns, or a dict from their names to their patterns.
    """
    check_choice("by", by, UNITS)
    if isinstance(trees, ParsedSentence):
        raise TypeError("expected sentences, but this is one; put it in a list")
    if isinstance(patterns, Mapping):
        own = [Entry(name, text, "", name) for name, text in patterns.items()]
    else:
        own = [] if patterns is None else read_entries(Source(patterns))
    measures = Measures(own, head_rules(heads), warnings.warn)
    header = measures.header(by)[1:]
    return (dict(zip(header, row)) for row in _rows(measures, by, _numbered(several(trees))))


def _rows(measures: Measures, by: Unit, trees: _Numbered) -> Iterator[list[Cell]]:
    sums = measures.nothing
    for index, origin, number in trees:
        if by == "file":
            sums = list(map(add, sums, measures.figures(index)))
        else:
            yield from (row[1:] for row in measures.rows(by, index, origin, number))
    if by == "file":
        yield measures.cells(sums)


def _numbered(items: Iterable[Tree | ParsedSentence]) -> _Numbered:
    number = unparsed = 0
    for item in items:
        if not isinstance(item, ParsedSentence):
            tree, origin = one(item), Origin("", number + 1)
        elif item.tree is None:
            continue
        else:
            tokens = [TypedToken(word.text, word.start, word.end, None) for word in item.tokens]
            tree, origin = item.tree, Origin("", item.line, item.text, item.start, tokens)
        number, unparsed = number + 1, unparsed + tree.is_noparse
        if not tree.is_noparse:
            yield index_of(tree), origin, number
    if unparsed:
        warnings.warn(
            f"left out {unparsed} sentence{'s' * (unparsed > 1)} with no tree", stacklevel=4
        )
