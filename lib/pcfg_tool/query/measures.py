"""Measure syntactic complexity by file, sentence or word. docs/measuring.md has the columns."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Literal

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source
from pcfg_tool.files.tables import Cell
from pcfg_tool.query.heads import heads_by_labels
from pcfg_tool.query.labels import Description, Reading
from pcfg_tool.query.library import Entry, read_entries
from pcfg_tool.query.nodes_kernel import (
    Axis,
    Index,
    dependency_totals,
    index_of,
    shape_totals,
    word_shapes,
)
from pcfg_tool.query.search import Pattern
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS, drop_empty
from pcfg_tool.trees.records import Origin
from pcfg_tool.trees.sentences import EMPTY_TAG, as_written

Unit = Literal["file", "sentence", "word"]
UNITS = ("file", "sentence", "word")

_LENGTHS = {"MLS": "W/S", "MLT": "W/T", "MLC": "W/C"}
_RATIOS = "C/S VP/T C/T DC/C DC/T T/S CT/T CP/T CP/C CN/T CN/C"
# The figures that are summed beside the counts, and each column that divides one by another.
_SHAPE = ("tokens", "heights", "yngves", "fraziers", "links", "distances")
_MEANS = {"height": "heights/S", "yngve": "yngves/tokens", "frazier": "fraziers/tokens"}
_MEANS["dependency_distance"] = "distances/links"
_QUOTIENTS = _LENGTHS | {ratio: ratio for ratio in _RATIOS.split()} | _MEANS
_OF_SENTENCE = ["file", "line", "sentence", "start", "end", "text"]
_OF_WORD = ["file", "line", "sentence", "position", "start", "end", "word", "text", "tag"]
_OF_WORD += ["depth", "opened", "closed", "yngve", "frazier"]

_Columns = dict[str, list[Pattern]]


class Measures:
    """The columns of `measure`, and then a user's `own`, whose head relations go by `rules`."""

    def __init__(self, own: Sequence[Entry], rules: HeadRules, warn: Callable[[str], None]) -> None:
        self._counts, self._syntactic = _built_in()
        self._own = _by_name(own, rules, warn)
        taken = {*self._counts, *_QUOTIENTS, *_OF_SENTENCE, *_OF_WORD}
        for entry in own:
            if entry.name in taken:
                cause = f"there is a column {quoted(entry.name)} already; choose another name"
                raise InputError(cause, entry.place)
        summed = [*self._counts, *_SHAPE]
        self._quotients = [[*map(summed.index, text.split("/"))] for text in _QUOTIENTS.values()]
        self.nothing: Sequence[float] = [0] * (
            len(summed) + len(self._own)
        )  # the figures of no tree
        self._empty = Description([EMPTY_TAG], [], Reading())
        self._marks = Description([*self._syntactic.punctuation], [], Reading())

    def header(self, by: Unit) -> list[str]:
        """The names of the columns."""
        if by == "word":
            return [*_OF_WORD, *self._own]
        return [
            *(_OF_SENTENCE if by == "sentence" else ["file"]),
            *self._counts,
            *_QUOTIENTS,
            *self._own,
        ]

    def figures(self, index: Index) -> Sequence[float]:
        """What a tree adds to its file."""
        own = _counted(self._own, index)
        if not (plain := self._plain(index)):
            return [*self.nothing[: len(self.nothing) - len(own)], *own]
        marks = self._marks.among(plain.everything()).step(Axis.CHILD, 0, False, None)
        links = dependency_totals(heads_by_labels(plain, self._syntactic), plain.leaves() - marks)
        return [*_counted(self._counts, plain), *shape_totals(plain), *links, *own]

    def cells(self, figures: Sequence[float]) -> list[Cell]:
        """The measures of a tree's figures, or of their sums. A ratio to nothing is None."""
        ratios = [figures[a] / figures[b] if figures[b] else None for a, b in self._quotients]
        counts = len(self._counts)
        return [*figures[:counts], *ratios, *figures[counts + len(_SHAPE) :]]

    def rows(self, by: Unit, index: Index, origin: Origin, number: int) -> Iterator[list[Cell]]:
        """The row of a sentence, which has a number in its file, or the rows of its words."""
        place: list[Cell] = [origin.file, origin.line, number]
        plain = self._plain(index)
        if by == "sentence":
            text, start = origin.text, origin.start
            end = None if text is None or start is None else start + len(text)
            text = text or " ".join(map(as_written, plain.words(0) if plain else ()))
            yield [*place, start, end, text, *self.cells(self.figures(index))]
        elif plain:
            shapes = word_shapes(plain)
            tokens = origin.tokens if len(origin.tokens) == len(shapes) else ()
            own = [self._covering(patterns, index) for patterns in self._own.values()]
            for at, (leaf, *shape) in enumerate(shapes):
                word, tag = plain.label(leaf), plain.label(plain.parent(leaf))
                text, start, end = tokens[at][:3] if tokens else (as_written(word), None, None)
                counts = (column[at] for column in own)
                yield [*place, at + 1, start, end, word, text, tag, *shape, *counts]

    def _plain(self, index: Index) -> Index | None:
        """The tree under a root and without its empty elements; None if it has nothing else."""
        has_empty = self._empty.among(index.everything())
        if index.label(0) in ROOT_LABELS and not has_empty and index.size > 1:
            return index
        tree = drop_empty(index.tree) if has_empty else index.tree
        if not (tree and tree.children):
            return None
        return index_of(tree if tree.label in ROOT_LABELS else Tree("ROOT", [tree]))

    def _covering(self, patterns: list[Pattern], index: Index) -> list[int]:
        """For each spoken word, how many matching nodes hold it."""
        counts = [0] * index.span(0)[1]
        for node in (node for pattern in patterns for node in pattern.nodes(index)):
            for at in range(*index.span(node)):
                counts[at] += 1
        silent = self._empty.among(index.everything()).step(
            Axis.CHILD, 0, False, index.everything()
        )
        return [counts[index.span(leaf)[0]] for leaf in index.leaves() - silent]


@cache
def _built_in() -> tuple[_Columns, HeadRules]:
    """The counts' patterns, and the heads of dependencies."""
    entries = read_entries(Source(bundled("measures.patterns")))
    return _by_name(entries, HeadRules.load("collins"), warnings.warn), HeadRules.load("syntactic")


def _by_name(entries: Sequence[Entry], rules: HeadRules, warn: Callable[[str], None]) -> _Columns:
    columns: _Columns = {}
    for entry in entries:
        columns.setdefault(entry.name, []).append(entry.pattern(rules, warn=warn))
    return columns


def _counted(columns: _Columns, index: Index) -> list[int]:
    counts = []
    for patterns in columns.values():
        count = 0
        for pattern in patterns:
            count += len(pattern.nodes(index))
        counts.append(count)
    return counts
