"""Work on threads, and keep the input's order."""

import threading
from collections.abc import Callable, Iterable, Iterator
from queue import SimpleQueue
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_AHEAD = 128  # items for each thread: enough that the others go on past one long sentence
_STACK = 64 << 20  # for deep trees


def ordered_map(
    work: Callable[[Item], Result], items: Iterable[Item], jobs: int
) -> Iterator[Result]:
    """`map`, on up to `jobs` threads. A result never waits for a later item to arrive."""
    if jobs == 1:
        yield from map(work, items)
        return
    source, reading = iter(items), threading.Lock()
    room = threading.Semaphore(_AHEAD * jobs)
    # A box for each item, in order, which gets a list of its one result, of none, or an error.
    boxes: SimpleQueue[SimpleQueue[list[Result] | Exception]] = SimpleQueue()
    workers, is_over = 1, False

    def serve() -> None:
        nonlocal workers, is_over
        while room.acquire() and not is_over:
            box: SimpleQueue[list[Result] | Exception] = SimpleQueue()
            try:
                with reading:
                    boxes.put(box)
                    item = next(source)
                    if workers < jobs:  # a short input needs few threads
                        workers += 1
                        _start(serve)
                box.put([work(item)])
            except Exception as error:
                is_over = True
                box.put([] if isinstance(error, StopIteration) else error)

    _start(serve)
    try:
        while outcome := boxes.get().get():
            if isinstance(outcome, Exception):
                raise outcome
            room.release()
            yield outcome[0]
    finally:
        is_over = True
        room.release(jobs)


def _start(function: Callable[[], None]) -> None:
    earlier = threading.stack_size(_STACK)
    try:
        threading.Thread(target=function, daemon=True).start()
    finally:
        threading.stack_size(earlier)
