"""Run long tasks side by side, and keep their state in a file from which a run can go on."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from time import monotonic

import msgspec
import numpy as np

from pcfg_tool import __version__
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.neural.arrays import Array
from pcfg_tool.training.neural.corpus import Corpus
from pcfg_tool.training.neural.learner import Learner
from pcfg_tool.training.options import Monitor
from pcfg_tool.training.team import Team

KIND = "checkpoint"
VERSION = 2
INTERVAL = 120.0  # seconds from one checkpoint to the next

State = list[list[Array]]  # for each part of a run


class _File(msgspec.Struct):
    run: str
    parts: list[list[tuple[str, list[int], memoryview]]]  # each array's type, shape and bytes


class Checkpoint:
    """The file of one run. With no path, nothing is kept."""

    def __init__(self, path: str | None, corpus: Corpus, *settings: object) -> None:
        """The corpus and the settings tell this run from any other."""
        names = __version__, list(corpus.words), corpus.classes, corpus.digest.digest(), settings
        self.path, self._run = path, hashlib.sha256(msgspec.msgpack.encode(names)).hexdigest()

    def save(self, state: State) -> None:
        """Write the file."""
        if self.path:
            parts = [
                [
                    (each.dtype.str, list(each.shape), each.ravel().view(np.uint8).data)
                    for each in own
                ]
                for own in state
            ]
            write_files({self.path: pack(KIND, VERSION, _File(self._run, parts))})

    def load(self, monitor: Monitor) -> State | None:
        """The state that this run left, if there is one."""
        if not self.path or not os.path.exists(self.path):
            return None
        try:
            file = Stored(Source(self.path)).body(KIND, VERSION, _File)
        except InputError:
            monitor.warn(f"{self.path} cannot be read; starting afresh")
            return None
        if file.run != self._run:
            monitor.warn(f"{self.path} is of a run with other trees or options; starting afresh")
            return None
        return [
            [np.frombuffer(data, kind).reshape(shape).copy() for kind, shape, data in own]
            for own in file.parts
        ]


def restore(state: Sequence[Array], saved: Sequence[Array]) -> None:
    """Copy saved arrays into a task's own."""
    for own, array in zip(state, saved, strict=True):
        own[:] = array


def run_together(tasks: Sequence[Iterator[None]], threads: int, save: Callable[[], None]) -> None:
    """Finish tasks that yield whenever their state is whole. `save` is called while all rest."""

    def is_unfinished(task: Iterator[None]) -> bool:
        return monotonic() > deadline or any(monotonic() > deadline for _ in task)

    team = Team(threads)
    while tasks:
        deadline = monotonic() + INTERVAL
        unfinished = team.each(is_unfinished, [(task,) for task in tasks])
        if tasks := [task for task, goes_on in zip(tasks, unfinished) if goes_on]:
            save()


def finish(learners: list[Learner], checkpoint: Checkpoint, threads: int, monitor: Monitor) -> None:
    """Take some networks through all their epochs, from where a stopped run left them."""
    if saved := checkpoint.load(monitor):
        monitor.say(f"going on from {checkpoint.path}")
        for learner, state in zip(learners, saved):
            restore(learner.state, state)
    with monitor.progress(sum(learner.ticks_left() for learner in learners)) as tick:
        tasks = [learner.steps(learner.design.epochs, threads, tick) for learner in learners]
        run_together(tasks, threads, lambda: checkpoint.save([one.state for one in learners]))
