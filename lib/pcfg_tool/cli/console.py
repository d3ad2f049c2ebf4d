"""Standard output for data, standard error for messages, and a progress bar that tears neither."""

import io
import os
import sys
from collections.abc import Callable, Iterable
from typing import BinaryIO, cast

from pcfg_tool.files.whole_lines import WholeLines

program = "pcfg_tool"
arguments: list[str] = []  # the command's, as typed
# Set while a progress bar is on the screen.
bar_eraser: Callable[[], None] | None = None
_prints_to_terminal = False


def open_streams() -> None:
    """UTF-8, buffered and in whole lines, whatever the locale and the environment say."""
    global _prints_to_terminal
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            os.open(os.devnull, os.O_RDWR)
    _prints_to_terminal = os.isatty(1)
    output = cast(BinaryIO, WholeLines(1))
    sys.stdout = io.TextIOWrapper(output, "utf-8", "replace", "\n", _prints_to_terminal)
    messages = io.BufferedWriter(io.FileIO(2, "w", closefd=False))
    sys.stderr = io.TextIOWrapper(messages, "utf-8", "backslashreplace", "\n", True)


def stop_at_interrupt() -> None:
    """For a command that flushes each answer: Python could not interrupt its kernels."""
    import signal

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def clear_progress() -> None:
    """Take the bar off the screen; it comes back when it next advances."""
    if bar_eraser:
        bar_eraser()


def emit(line: object) -> None:
    """One line of data."""
    emit_all([line])


def emit_all(lines: Iterable[object]) -> None:
    """Lines of data, each as soon as it is made."""
    write = sys.stdout.write
    for line in lines:
        if _prints_to_terminal:
            clear_progress()
        write(f"{line}\n")


def emit_block(lines: bytes) -> None:
    """Whole lines of data in UTF-8. A command prints either all its data so, or none."""
    if lines and _prints_to_terminal:
        clear_progress()
    sys.stdout.buffer.write(lines)
    if _prints_to_terminal:
        sys.stdout.flush()


def show(text: str) -> None:
    """Text for a person, such as a trace, on standard error."""
    clear_progress()
    sys.stderr.write(text + "\n")


def say(message: str) -> None:
    """A message that names the command."""
    show(f"{program}: {message}")


def warn(message: str) -> None:
    """A message about something that does not stop the work."""
    say(f"warning: {message}")


def wants_colour() -> bool:
    """Colour goes to a terminal alone, and never under NO_COLOR."""
    return os.isatty(1) and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
