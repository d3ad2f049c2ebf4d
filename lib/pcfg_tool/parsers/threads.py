"""Work on threads, and keep the input's order.

Threads pay only for work in kernels, which release the GIL. Where items take microseconds, as with
a tiny grammar, handing them over costs more than doing them. So the caller's thread takes over
while items are cheap, and hands back when they are not.
"""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import islice
from queue import SimpleQueue
from time import thread_time
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_AHEAD = 128  # items for each thread: enough that the others go on past one long sentence
_STACK = 64 << 20  # for deep trees
_WINDOW = 32  # items that are timed together
_CHEAP = _WINDOW * 200e-6  # seconds of CPU time


def ordered_map(
    work: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """`map`, on up to `jobs` threads. A result never waits for a later item to arrive."""
    source = iter(items)
    if jobs == 1:
        yield from map(work, source)
        return
    while (yield from _while_costly(work, source, jobs)):
        began = thread_time()
        for number, item in enumerate(source, 1):
            yield work(item)
            if not number % _WINDOW:
                if (now := thread_time()) - began > 2 * _CHEAP:
                    break
                began = now
        else:
            return


def _while_costly(
    work: Callable[[Item], Result], source: Iterator[Item], jobs: int
) -> Generator[Result, None, bool]:
    """The results from threads, and at the end whether items may be left."""
    reading, room = threading.Lock(), threading.Semaphore(_AHEAD * jobs)
    # A box for each item, in order, which gets a list of its one result, of none, or an error.
    boxes: SimpleQueue[SimpleQueue[list[Result] | Exception]] = SimpleQueue()
    workers, is_over, is_cheap = 1, False, False

    def serve() -> None:
        nonlocal workers, is_over, is_cheap
        done, spent = 0, 0.0
        while room.acquire():
            box: SimpleQueue[list[Result] | Exception] = SimpleQueue()
            try:
                with reading:
                    boxes.put(box)
                    if is_over or is_cheap or not (taken := list(islice(source, 1))):
                        return box.put([])
                    if workers < jobs:  # a short input needs few threads
                        workers += 1
                        _start(serve)
                began = thread_time()
                box.put([work(taken[0])])
            except Exception as error:
                is_over = True
                return box.put(error)
            done, spent = done + 1, spent + thread_time() - began
            if done == _WINDOW:
                is_cheap, done, spent = is_cheap or spent < _CHEAP, 0, 0.0

    _start(serve)
    try:
        while outcome := boxes.get().get():
            if isinstance(outcome, Exception):
                raise outcome
            room.release()
            yield outcome[0]
        return is_cheap
    finally:
        is_over = True
        room.release(jobs)


def _start(function: Callable[[], None]) -> None:
    earlier = threading.stack_size(_STACK)
    try:
        threading.Thread(target=function, daemon=True).start()
    finally:
        threading.stack_size(earlier)
