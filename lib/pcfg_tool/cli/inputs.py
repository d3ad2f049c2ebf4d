"""The trees or other items that a command reads from its files."""

import argparse
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, repeat
from typing import Generic, Protocol, Self, TypeVar, cast

from pcfg_tool.cli import console
from pcfg_tool.cli.progress import Progress
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import Run, TreeReader, flat_trees_of, trees_of
from pcfg_tool.trees.flat_kernel import FlatTree
from pcfg_tool.trees.printing_kernel import Printer
from pcfg_tool.trees.records import NO_RECORD, Origin, Record
from pcfg_tool.trees.sentences import BLANK
from pcfg_tool.trees.stages import Rewrite

Item = TypeVar("Item", covariant=True)
_FAULTS_SHOWN = 10


class Reader(Protocol[Item]):
    """Reads one source, and knows where its latest item began."""

    @property
    def place(self) -> str: ...

    def __iter__(self) -> Iterator[Item]: ...


class Input(Generic[Item]):
    """The items of a command's files. In a `with`, errors about the latest one get its place."""

    expects = "bracketed trees"

    def __init__(
        self,
        args: argparse.Namespace,
        reader: Callable[[Source, Callable[[InputError], None] | None], Reader[Item]],
        paths: Sequence[str | Source] | None = None,
    ) -> None:
        self.skipped = 0
        self._args = args
        self._paths = (getattr(args, "files", []) if paths is None else paths) or ["-"]
        self._new_reader = reader
        self._reader: Reader[Item] | None = None
        self._name = ""

    @property
    def place(self) -> str | None:
        """Where the latest item began, while there are items."""
        return self._reader.place if self._reader else None

    @property
    def line(self) -> int:
        """The line on which the latest tree began."""
        return getattr(self._reader, "line", 0)

    @property
    def record(self) -> Record:
        """The latest tree's line, if it held more than the tree."""
        return getattr(self._reader, "record", NO_RECORD)

    @property
    def origin(self) -> Origin:
        """Where the latest item came from: its file and line, and what `parse` said of it."""
        return self.record.origin(self._name, self.line)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, InputError):
            error.place = error.place or self.place

    def __iter__(self) -> Iterator[Item]:
        with Progress("trees") as progress:
            for item in self.quietly():
                yield item
                progress.advance()

    def quietly(self) -> Iterator[Item]:
        """The items, with no progress bar."""
        return chain.from_iterable(self._readers())

    def _readers(self) -> Iterator[Reader[Item]]:
        on_bad = self._skip if self._args.skip_bad else None
        for path in self._paths:
            source = open_source(self._args, path, self.expects) if isinstance(path, str) else path
            self._reader, self._name = self._new_reader(source, on_bad), source.name
            yield self._reader
        self._reader = None
        if self.skipped:
            console.warn(f"skipped {self.skipped} bad tree{'s' * (self.skipped > 1)}")

    def _skip(self, fault: InputError) -> None:
        self.skipped += 1
        if self.skipped <= _FAULTS_SHOWN:
            console.warn(str(fault))


class TreeInput(Input[Tree]):
    """The trees of a command's files. One after a count comes once, with that in `record`.

    With `sentences` only the words are wanted, which a format without trees can also give.
    """

    def __init__(
        self, args: argparse.Namespace, paths: list[str] | None = None, *, sentences: bool = False
    ) -> None:
        self._blanks = blanks = getattr(args, "keep_blank", False)
        self._sentences = sentences
        reader = partial(TreeReader, blanks=blanks, sentences=sentences, repeats=False)
        super().__init__(args, reader, paths)

    def runs(self) -> Iterator[Run]:
        """The trees in runs, each with one `record`. Use a run up before you take the next."""
        with Progress("trees") as progress:
            for reader in self._readers():
                for run in cast(TreeReader, reader).runs():
                    before = 0 if isinstance(run, Tree) else run.count
                    yield run
                    progress.advance(1 if isinstance(run, Tree) else run.count - before)

    def flat(self) -> Iterator[FlatTree]:
        """The trees laid out flat, for a kernel."""
        return chain.from_iterable(map(flat_trees_of, self.runs()))

    def print_filtered(
        self, rewrite: Rewrite | None = None, write: Callable[[bytes], object] = console.emit_block
    ) -> None:
        """Print each tree as `rewrite` leaves it. NOPARSE, columns and counts stay as they are."""
        printer = Printer(write, sentences=self._sentences, keeps_blanks=self._blanks)
        with self:
            for run in self.runs():
                if run is BLANK:
                    printer.lines([None])
                elif rewrite is None or (isinstance(run, Tree) and run.is_noparse):
                    printer.lines(flat_trees_of(run), self.record.columns)
                else:
                    printer.lines(map(rewrite, flat_trees_of(run)), self.record.columns)

    def lines(self, results: Iterable[object]) -> Iterator[str]:
        """A filter's lines. `results` gives one as each tree is read; columns and counts stay."""
        with self:
            for result in results:
                yield "" if result is BLANK else f"{self.record.columns}{result}"

    def parsed(self) -> Iterator[Tree]:
        """The trees but NOPARSE, each as often as its count says."""
        for run in self._parsed_runs():
            for tree in trees_of(run):
                yield from repeat(tree, self.record.copies())

    def counted(self) -> Iterator[tuple[Iterable[FlatTree], int]]:
        """The trees but NOPARSE in runs, each run with the count of its trees."""
        return ((flat_trees_of(run), self.record.times) for run in self._parsed_runs())

    def _parsed_runs(self) -> Iterator[Run]:
        unparsed, first = 0, None
        for run in self.runs():
            if isinstance(run, Tree) and run.is_noparse:
                unparsed, first = unparsed + 1, first or self.place
            else:
                yield run
        if unparsed:
            console.warn(f"{first}: skipped {unparsed} NOPARSE line{'s' * (unparsed > 1)}")
