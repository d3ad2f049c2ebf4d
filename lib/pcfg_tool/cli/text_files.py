"""The text that a command reads: standard input, or the files and folders after --files."""

import argparse
import os
import stat
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from pcfg_tool.cli import console
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source

Item = TypeVar("Item")


def add_files(parser: argparse._ActionsContainer) -> None:
    """The option that `TextFiles` reads."""
    parser.add_argument(
        "--files",
        dest="paths",
        nargs="+",
        action="extend",
        metavar="PATH",
        help="read these files, and all those in these folders, in place of stdin",
    )


class TextFiles:
    """Reads one file after another. A bad one is reported, and makes `status` 1.

    With `flushes`, output is flushed before a read that may wait.
    """

    def __init__(self, args: argparse.Namespace, expects: str, flushes: bool = False) -> None:
        self.status = 0
        self._args, self._expects, self._flushes = args, expects, flushes

    def read(self, cut: Callable[[Source], Iterable[Item]]) -> Iterator[tuple[Source, Item]]:
        """What `cut` makes of each file, with that file. Without --files, a fault ends the work."""
        for source in self._sources():
            try:
                for item in cut(source):
                    yield source, item
            except InputError as error:
                if not self._args.paths:
                    raise
                self._report(error.place or source.name, error.cause)
            except OSError as error:
                if not self._args.paths:
                    raise
                self._report(source.name, f"cannot read it: {error.strerror}")

    def _sources(self) -> Iterator[Source]:
        for path in self._args.paths or ["-"]:
            if path == "-" or not os.path.isdir(path):
                yield self._opened(path, self._flushes and not os.path.isfile(path))
                continue
            source = None
            for source in map(self._opened, self._files_in(path)):
                yield source
            if source is None:
                self._report(path, "there is no file in this folder")

    def _opened(self, path: str, flushes: bool = False) -> Source:
        source = open_source(self._args, path, self._expects, flushes)
        if not path.isascii():  # a name that is not UTF-8 must still tell its file from others
            source.name = os.fsencode(path).decode("utf-8", "backslashreplace")
        return source

    def _files_in(self, folder: str) -> Iterator[str]:
        """By name, with those in its folders; not what is hidden, nor this command's own output."""
        try:
            with os.scandir(folder) as listing:
                entries = sorted(listing, key=lambda entry: entry.name)
        except OSError as error:
            return self._report(folder, f"cannot read it: {error.strerror}")
        outputs = [status for status in map(os.fstat, (1, 2)) if stat.S_ISREG(status.st_mode)]
        for entry in entries:
            if entry.name.startswith("."):
                continue
            if entry.is_dir(follow_symlinks=False):
                yield from self._files_in(entry.path)
            elif entry.is_symlink() and not os.path.exists(entry.path):
                self._report(entry.path, "cannot read it: the link leads nowhere")
            elif entry.is_dir():
                console.warn(f"{entry.path}: a link to a folder is followed only if it is named")
            elif entry.is_file() and not any(_is_same(entry, output) for output in outputs):
                yield entry.path

    def _report(self, place: str, cause: str) -> None:
        self.status = 1
        console.say(f"{place}: {cause}")


def _is_same(entry: os.DirEntry[str], file: os.stat_result) -> bool:
    return entry.inode() == file.st_ino and os.path.samestat(entry.stat(), file)
