"""The trees that grep, measure and edit read: numbered, and with no stop at a fault."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import Input
from pcfg_tool.cli.text_files import TextFiles
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.query.nodes_kernel import Index
from pcfg_tool.query.reading import IndexReader

_FAULTS_SHOWN = 10  # for each file


class IndexedFiles:
    """A command's files and folders. A fault is reported, and the next file is read.

    With `reads_on`, so are the trees after a bad one. Without `repeats`, a counted tree comes once.
    """

    def __init__(self, args: argparse.Namespace, reads_on: bool, repeats: bool = True) -> None:
        self._args, self._reads_on, self._repeats = args, reads_on, repeats
        paths = argparse.Namespace(**vars(args), paths=args.files)
        self._files = TextFiles(paths, Input.expects, flushes=True)
        self._has_failed, self._faults, self._name = False, 0, ""

    @property
    def has_failed(self) -> bool:
        """Whether any fault was reported."""
        return self._has_failed or bool(self._files.status)

    @property
    def is_sound(self) -> bool:
        """Whether the latest file has had no bad tree."""
        return not self._faults

    def file_of(self, trees: Input[Index]) -> str:
        """The file of the latest tree's origin, sooner than by making the whole of that."""
        file = trees.record.fields.get("file")
        return file if file and isinstance(file, str) else self._name

    def __iter__(self) -> Iterator[Source]:
        return (source for source, _ in self._files.read(lambda source: [source]))

    @contextmanager
    def trees(self, source: Source) -> Iterator[Input[Index]]:
        """One file's trees. An InputError ends the `with` block, and is reported with its place."""
        self._faults, self._name = 0, source.name
        try:
            with Input(self._args, self._reader, [source]) as trees:
                yield trees
        except InputError as error:
            self._has_failed = True
            console.say(str(error))
        if self._faults > _FAULTS_SHOWN:
            console.say(f"{source.name}: {self._faults - _FAULTS_SHOWN:,} more bad trees")

    def _reader(self, source: Source, skip: Callable[[InputError], None] | None) -> IndexReader:
        on_bad = skip or (self._report if self._reads_on else None)
        return IndexReader(source, on_bad, self._repeats)

    def _report(self, fault: InputError) -> None:
        self._has_failed, self._faults = True, self._faults + 1
        if self._faults <= _FAULTS_SHOWN:
            console.say(str(fault))
