"""Open what a command reads, as its options say."""

import argparse
import os
import sys
from collections.abc import Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.progress import Progress
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader

_FAULTS_SHOWN = 10


def open_source(
    args: argparse.Namespace, path: str = "-", expects: str = "text", flushes: bool = True
) -> Source:
    """A file or stdin. Output is flushed before each read, so that a filter answers every line."""
    if path == "-" and os.isatty(0):
        console.say(f"reading {expects} from the terminal; Ctrl-D ends, --help explains")
    return Source(path, args.encoding, console.warn, sys.stdout.flush if flushes else lambda: None)


class TreeInput:
    """The trees of a command's files. In a `with`, errors about the latest tree get its place."""

    def __init__(
        self, args: argparse.Namespace, paths: list[str] | None = None, failures: bool = False
    ) -> None:
        self._args = args
        self._paths = (getattr(args, "files", []) if paths is None else paths) or ["-"]
        self._failures = failures
        self._reader: TreeReader | None = None
        self._skipped = 0

    @property
    def place(self) -> str | None:
        """Where the latest tree began, while there are trees."""
        return self._reader.place if self._reader else None

    def __enter__(self) -> "TreeInput":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, InputError):
            error.place = error.place or self.place

    def __iter__(self) -> Iterator[Tree]:
        on_bad = self._skip if self._args.skip_bad else None
        with Progress("trees") as progress:
            for path in self._paths:
                source = open_source(self._args, path, "bracketed trees")
                self._reader = TreeReader(source, on_bad, self._failures)
                for tree in self._reader:
                    yield tree
                    progress.advance()
        self._reader = None
        if self._skipped:
            console.warn(f"skipped {self._skipped} bad tree{'s' * (self._skipped > 1)}")

    def parsed(self) -> Iterator[Tree]:
        """The trees but NOPARSE, with one warning for all of those."""
        unparsed, first = 0, None
        for tree in self:
            if tree.is_noparse:
                unparsed, first = unparsed + 1, first or self.place
            else:
                yield tree
        if unparsed:
            console.warn(f"{first}: skipped {unparsed} NOPARSE line{'s' * (unparsed > 1)}")

    def _skip(self, fault: InputError) -> None:
        self._skipped += 1
        if self._skipped <= _FAULTS_SHOWN:
            console.warn(str(fault))
