"""Share a command's items among forked copies of it, and keep the input's order.

Threads serve while items are costly, since kernels release the GIL. Where an item takes a
millisecond, the Python around its kernels is too large a part, and threads wait for each other.
Copies of the process do not. They start with the loaded parser, and get their items in batches.
"""

import io
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from queue import SimpleQueue
from time import thread_time
from typing import Any, BinaryIO, Generic, TypeVar

from pcfg_tool.cli.options import usable_cores
from pcfg_tool.parsers.threads import start_thread, while_cheap, while_costly

Item = TypeVar("Item")
Result = TypeVar("Result")
Batch = list[tuple[Item, Result]]

# Seconds for an item: above the first, threads lose little; below the second, sending costs most.
_COSTLY, _TRIFLING = 5e-3, 60e-6
_BATCH_SECONDS = 0.015
_LARGEST_BATCH = 64


def in_batches(
    work: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Batch[Item, Result]]:
    """Each item with its result, in runs that are ready at once. None waits for a later item.

    Items and results must pickle, and whatever else `work` changes may be lost.
    """
    source = iter(items)

    def alone(item: Item) -> Batch[Item, Result]:
        return [(item, work(item))]

    if not (yield from while_costly(alone, source, jobs, _COSTLY)):
        return
    if not (yield from while_cheap(alone, source, _TRIFLING)):
        return
    copies: list[_Copy[Item, Result]] = []
    try:
        try:
            while len(copies) < min(jobs, usable_cores()):
                copies.append(_Copy(work, copies))
        except OSError:  # no room for more processes
            if not copies:
                yield from map(alone, source)
                return
        yield from _shared(copies, source)
    finally:
        for copy in copies:
            copy.end()


class _Copy(Generic[Item, Result]):
    """A forked process that works on one batch at a time, and ends when this one does."""

    def __init__(self, work: Callable[[Item], Result], others: "list[_Copy[Item, Result]]") -> None:
        (their_in, our_out), (our_in, their_out) = os.pipe(), os.pipe()
        self._descriptors, parent = (our_in, our_out), os.getpid()
        self._id = os.fork()
        if not self._id:
            try:
                # Held here, these would keep a neighbour in the pipeline from seeing its end.
                for descriptor in (0, 1, *(one for c in (self, *others) for one in c._descriptors)):
                    os.close(descriptor)
                with open(their_in, "rb") as questions:
                    _serve(work, questions, their_out, parent)
            finally:
                os._exit(0)
        os.close(their_in)
        os.close(their_out)
        self._answers, self._questions = os.fdopen(our_in, "rb"), our_out

    def results(self, items: list[Item]) -> tuple[list[Result], Exception | None, float]:
        """The results up to the first error; that error; and the seconds of CPU time they took."""
        try:
            # A copy that has died must not take this process with it in silence.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
            _send(items, self._questions)
            return pickle.load(self._answers)  # type: ignore[no-any-return]
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            cause = "a process that shared the work was killed; with -j 1 there is none"
            return [], OSError(0, cause), 0

    def end(self) -> None:
        """Stop it, and wait for it, so that its time counts as this command's."""
        with suppress(ProcessLookupError, ChildProcessError):  # where SIGCHLD is ignored
            os.kill(self._id, signal.SIGKILL)
            os.waitpid(self._id, 0)


def _serve(work: Callable[[Any], Any], questions: BinaryIO, answers: int, parent: int) -> None:
    """Until the pipe ends, which is an EOFError."""
    while True:
        items, began = pickle.load(questions), thread_time()
        results, failure = [], None
        for item in items:
            if os.getppid() != parent:
                return
            try:
                results.append(work(item))
            except Exception as error:
                failure = error
                break
        sys.stderr.flush()
        _send((results, failure, thread_time() - began), answers)


def _send(value: object, pipe: int) -> None:
    pickler = pickle.Pickler(content := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.fast = True  # nothing here holds itself, and looking for that takes most of the time
    pickler.dump(value)
    rest = content.getbuffer()
    while rest:
        rest = rest[os.write(pipe, rest) :]


def _shared(
    copies: list[_Copy[Item, Result]], source: Iterator[Item]
) -> Iterator[Batch[Item, Result]]:
    """A thread waits on each copy, and sizes its batches by how long the latest took."""
    idle: SimpleQueue[_Copy[Item, Result]] = SimpleQueue()
    for copy in copies:
        idle.put(copy)
    size = 1

    def exchange(items: list[Item]) -> tuple[Batch[Item, Result], Exception | None]:
        nonlocal size
        copy = idle.get()
        results, failure, seconds = copy.results(items)
        fitting = _BATCH_SECONDS * len(items) / max(seconds, 1e-6)
        size = max(1, min(int(fitting), 2 * size, _LARGEST_BATCH))
        idle.put(copy)
        return list(zip(items, results)), failure

    batches = _arrived(source, lambda: size, ahead=2 * _LARGEST_BATCH)
    for batch, failure in while_costly(exchange, batches, len(copies), least=0, ahead=4):
        yield batch
        if failure:
            raise failure


def _arrived(source: Iterator[Item], most: Callable[[], int], ahead: int) -> Iterator[list[Item]]:
    """Runs of the items that a thread has read so far, which is at most `ahead` further on."""
    read: SimpleQueue[tuple[Item] | Exception | None] = SimpleQueue()
    room = threading.Semaphore(ahead)

    def keep_reading() -> None:
        try:
            for item in source:
                read.put((item,))
                room.acquire()
            read.put(None)
        except Exception as error:
            read.put(error)

    start_thread(keep_reading)
    while True:
        items = []
        while isinstance(entry := read.get(), tuple):
            items.append(entry[0])
            if read.empty() or len(items) >= most():
                break
        if items:
            room.release(len(items))
            yield items
        if isinstance(entry, Exception):
            raise entry
        if entry is None:
            return
