"""What the benchmarks share.

Each bench_*.py has TITLE, ORDER, a docstring that gives its method, and `rows(bench)`,
which yields Rows. It raises Skip, through `bench.data`, where public data is missing.
One that lists ROWS takes some of these names as a second argument.
"""

import os
import re
import subprocess
import sys
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from bench.release import COMMIT, built_release
from support import ON_PATH, SHARED

YARDSTICK = Path(os.environ.get("YARDSTICK") or SHARED / "yardstick" / "cyk.py")
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
child = os.posix_spawnp("bash", ["bash", "-eo", "pipefail", "-c", sys.argv[1]], os.environ)
_, status, usage = os.wait4(child, 0)
cost = usage.ru_utime + usage.ru_stime, time.perf_counter() - began, usage.ru_maxrss / 1024
with open(sys.argv[2], "w") as report:
    print(*cost, file=report)
sys.exit(status != 0)
"""


class Skip(Exception):
    """A benchmark cannot run here."""


class Row(NamedTuple):
    work: str
    measured: str
    target: str = ""
    is_met: bool | None = None


class Cost(NamedTuple):
    cpu: float
    clock: float
    megabytes: float


class Bench:
    """Runs commands in a scratch folder."""

    def __init__(self, folder):
        self.folder = Path(folder)

    def data(self, name):
        """The path of some public data."""
        if not (SHARED / "data" / name).exists():
            raise Skip(f"{name} is missing; SHARED names the folder that holds data/")
        return SHARED / "data" / name

    def run(self, script, repeat=1, side="new"):
        """The cheapest of some runs of a bash script: all its processes, the largest's memory.

        `side`, which the script sees as $SIDE, says whose commands it runs: "new" or "release".
        """
        return min(self._once(script, side) for _ in range(repeat))

    def in_turns(self, script, turns=1):
        """A script's cheapest run with this version, and with the release."""
        costs = [[self._once(script, side) for side in ("new", "release")] for _ in range(turns)]
        return [min(own) for own in zip(*costs)]

    @cached_property
    def release(self):
        """The folder of the built release."""
        if folder := built_release():
            return folder
        raise Skip(f"git has no commit {COMMIT} here; RELEASE names a folder where it is built")

    def read(self, name):
        """A file that a script wrote."""
        return (self.folder / name).read_text()

    def yardstick(self, sentences):
        """The CPU time that the yardstick's kernel takes on some of the course's sentences."""
        grammar = [self.data(f"course/grammar.{ending}") for ending in ("rules", "lexicon")]
        done = subprocess.run(
            [YARDSTICK, *grammar], input=sentences, capture_output=True, text=True, check=True
        )
        return float(re.search(r"kernel: ([\d.]+)", done.stderr)[1])

    @cached_property
    def yard(self):
        """One yard in CPU-seconds, or None without the yardstick. YARD gives a known one."""
        if os.environ.get("YARD"):
            return float(os.environ["YARD"])
        if not YARDSTICK.exists():
            return None
        return self.yardstick(self.data("course/sentences.txt").read_text())

    def in_yards(self, work, cost, yards=None, megabytes=None):
        """A row for a cost, against the limits given."""
        measured = f"{cost.cpu:.2f} s, {cost.megabytes:.0f} MB"
        limits = [f"{yards} yard"] * bool(yards) + [f"{megabytes} MB"] * bool(megabytes)
        if not self.yard:
            return Row(work, measured, ", ".join(limits))
        is_met = cost.cpu / self.yard <= (yards or 1e9) and cost.megabytes <= (megabytes or 1e9)
        measured = f"{cost.cpu / self.yard:.3f} yard, {measured}"
        return Row(work, measured, ", ".join(limits), is_met if limits else None)

    def _once(self, script, side):
        env = ON_PATH | {"SIDE": side}
        if side == "release":
            env["PATH"] = f"{self.release}:{self.release / 'bin'}:{os.environ['PATH']}"
        # A child inherits its parent's peak memory, so a small process does the launching.
        report = self.folder / ".cost"
        command = [sys.executable, "-IS", "-c", _LAUNCHER, script, report]
        subprocess.run(command, cwd=self.folder, env=env, stdin=subprocess.DEVNULL, check=True)
        return Cost(*map(float, report.read_text().split()))
