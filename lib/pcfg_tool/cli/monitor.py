"""Show how training goes, on standard error."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.progress import Progress
from pcfg_tool.training.options import Monitor, Tick


class ConsoleMonitor(Monitor):
    """The monitor of a command that reads `trees`."""

    def __init__(self, trees: TreeInput | None = None) -> None:
        self._trees = trees

    def warn(self, message: str) -> None:
        """While trees are read, a warning is about the latest."""
        place = self._trees and self._trees.place
        console.warn(f"{place}: {message}" if place else message)

    def say(self, message: str) -> None:
        """Always shown."""
        console.say(message)

    def remark(self, message: str) -> None:
        """Shown on a terminal alone."""
        if os.isatty(2):
            console.say(message)

    @contextmanager
    def progress(self, steps: int) -> Iterator[Tick]:
        """A bar, on a terminal."""
        turn = threading.Lock()

        def tick() -> None:
            with turn:
                progress.advance()

        with Progress("steps", steps, "training") as progress:
            yield tick
