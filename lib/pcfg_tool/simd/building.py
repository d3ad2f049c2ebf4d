"""Compile a kernel for a vector set that `make` left out, as it builds only this machine's best."""

import fcntl
import importlib
import os
import subprocess
import sys
from pathlib import Path

from pcfg_tool.errors import InputError

_CHECKOUT = Path(__file__).resolve().parents[3]


def build_in_checkout(kernel: str, vector_set: str) -> None:
    """InputError unless this is a checkout in which the kernel can be compiled."""
    advice = (
        f"there are no kernels for {vector_set}; `make every-vector-set` in a checkout builds them"
    )
    command = [sys.executable, "setup.py", "-q", "build_ext", "-i"]  # in place
    settings = {"VECTOR_SETS": vector_set, "ONLY_KERNEL": kernel}
    try:
        with open(_CHECKOUT / "setup.py") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # xargs may have started many of us
            done = subprocess.run(
                command,
                cwd=_CHECKOUT,
                env=os.environ | settings,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
            )
    except OSError:
        raise InputError(advice) from None
    if done.returncode:
        last_line = done.stderr.strip().rpartition("\n")[2]
        raise InputError(f"{advice} ({last_line})")
    importlib.invalidate_caches()
