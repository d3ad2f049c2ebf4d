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
CHEAP = 200e-6  # seconds of CPU time for an item


def ordered_map(
    work: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """`map`, on up to `jobs` threads. A result never waits for a later item to arrive."""
    source = iter(items)
    if jobs == 1:
        yield from map(work, source)
        return
    while (yield from while_costly(work, source, jobs, CHEAP)):
        if not (yield from while_cheap(work, source, 2 * CHEAP)):
            return


def while_cheap(
    work: Callable[[Item], Result], source: Iterator[Item], most: float
) -> Generator[Result, None, bool]:
    """The results from this thread, until an item takes `most` seconds; then whether to go on."""
    began = thread_time()
    for number, item in enumerate(source, 1):
        yield work(item)
        if not number % _WINDOW:
            if (now := thread_time()) - began > _WINDOW * most:
                return True
            began = now
    return False


def while_costly(
    work: Callable[[Item], Result],
    source: Iterator[Item],
    jobs: int,
    least: float,
    ahead: int = _AHEAD,
) -> Generator[Result, None, bool]:
    """The results from threads, while an item takes `least` seconds; then whether any is left."""
    reading, room = threading.Lock(), threading.Semaphore(ahead * jobs)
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
                        start_thread(serve)
                began = thread_time()
                box.put([work(taken[0])])
            except Exception as error:
                is_over = True
                return box.put(error)
            done, spent = done + 1, spent + thread_time() - began
            if done == _WINDOW:
                is_cheap, done, spent = is_cheap or spent < _WINDOW * least, 0, 0.0

    start_thread(serve)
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


def start_thread(function: Callable[[], None]) -> None:
    """A thread with room for deep trees, for which the program does not wait."""
    earlier = threading.stack_size(_STACK)
    try:
        threading.Thread(target=function, daemon=True).start()
    finally:
        threading.stack_size(earlier)
