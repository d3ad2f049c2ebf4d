"""A progress bar with a rate, for long work, on a terminal only."""

import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from pcfg_tool.cli import console

_DELAY = 0.5
_LOOKS = 30
_is_input_typed = False


def input_is_typed() -> None:
    """Say that a person types the input. No bar counts such input: it would run over their line."""
    global _is_input_typed
    _is_input_typed = True


class Progress:
    """Counts work, and shows a bar once that has taken a while. Use it in a `with`."""

    def __init__(self, unit: str, total: int | None = None, title: str = "") -> None:
        self._settings = {"unit": f" {unit}", "total": total, "desc": title}
        self._began = time.time()
        self._is_wanted = os.isatty(2)
        self._done = 0
        self._bar: Any = None
        self._is_drawn = False

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            console.bar_eraser = None
            self._bar.close()

    def advance(self, amount: int = 1) -> None:
        """Some more units are done."""
        self._done += amount
        if self._bar is not None:
            self._is_drawn |= bool(self._bar.update(amount))
        elif self._is_wanted and time.time() > self._began + _DELAY:
            waits_for_a_person = self._settings["total"] is None and (
                _is_input_typed or _earlier_stage_waits_for_typing()
            )
            self._is_wanted = not (waits_for_a_person or _later_stage_prints_to_terminal())
            if self._is_wanted:
                self._open()

    def _open(self) -> None:
        from tqdm import tqdm

        settings: dict[str, Any] = {"file": sys.stderr, "leave": False, **self._settings}
        tqdm.monitor_interval = 0
        self._bar = tqdm(miniters=1, smoothing=0, dynamic_ncols=True, **settings)
        self._bar.start_t, self._bar.n = self._began, self._done
        self._bar.refresh()
        self._is_drawn = True
        console.bar_eraser = self._erase

    def _erase(self) -> None:
        if self._is_drawn:
            self._bar.clear()
            self._is_drawn = False


def _later_stage_prints_to_terminal() -> bool:
    """Another process cannot erase our bar before it prints, so follow the pipe to its end."""
    if not stat.S_ISFIFO(os.fstat(1).st_mode):
        return False
    if not os.path.isdir("/proc/self/fd"):
        return True
    leads_to = {given: taken for _, given, taken in _stages()}
    end = os.readlink("/proc/self/fd/1")
    while end.startswith("pipe:") and end in leads_to:
        end = leads_to.pop(end)
    return end == os.ttyname(2)


def _earlier_stage_waits_for_typing() -> bool:
    """Follow the pipe back to its start, and see whether Linux has that asleep on the terminal."""
    with suppress(OSError):
        writers = {taken: (process, given) for process, given, taken in _stages()}
        process, start = "self", os.readlink("/proc/self/fd/0")
        while start.startswith("pipe:") and start in writers:
            process, start = writers.pop(start)
        for _ in range(_LOOKS if start == os.ttyname(2) else 0):
            with open(f"/proc/{process}/wchan") as state:
                if (asleep_in := state.read()) != "0":
                    return asleep_in in ("wait_woken", "n_tty_read")
            time.sleep(0.01)  # it has just written, and is on its way back to reading
    return False


def _stages() -> Iterator[tuple[str, str, str]]:
    """Each process, with its standard input and output."""
    for process in filter(str.isdigit, os.listdir("/proc")):
        with suppress(OSError):
            yield (
                process,
                os.readlink(f"/proc/{process}/fd/0"),
                os.readlink(f"/proc/{process}/fd/1"),
            )
