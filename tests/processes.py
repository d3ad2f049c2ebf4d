"""Look at running parse processes from outside, through Linux's /proc."""

import re
import subprocess
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from support import TOOL


class Usage(NamedTuple):
    """Megabytes of the grammar's file that are shared and that are not, and of all else private."""

    shared: float
    unshared: float
    heap: float
    threads: int


def side_by_side(grammar, sentence, processes=2):
    """The usage of the first of some `parse -j 1`, once each has answered a sentence."""
    command = [TOOL, "parse", "-j", "1", grammar]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with ExitStack() as stack:
        runs = [stack.enter_context(subprocess.Popen(command, **pipes)) for _ in range(processes)]
        for run in runs:
            print(sentence, file=run.stdin, flush=True)
            assert run.stdout.readline().startswith("(ROOT")
        process = Path("/proc", str(runs[0].pid))
        regions = re.split(r"\n(?=[0-9a-f]+-[0-9a-f]+ )", (process / "smaps").read_text())
        threads = len(list((process / "task").iterdir()))
    mapped = [region for region in regions if str(Path(grammar).resolve()) in region]
    shared, unshared = _megabytes(mapped, "Shared_"), _megabytes(mapped, "Private_")
    return Usage(shared, unshared, _megabytes(regions, "Anonymous"), threads)


def _megabytes(regions, field):
    return sum(map(int, re.findall(rf"(?m)^{field}\w*: +(\d+) kB", "\n".join(regions)))) / 1024
