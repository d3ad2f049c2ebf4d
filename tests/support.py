"""Run the product as a user would."""

import os
import signal
import subprocess
from pathlib import Path
from typing import NamedTuple

import pexpect

ROOT = Path(__file__).resolve().parent.parent
TOOL = str(ROOT / "pcfg_tool")
SHARED = Path(os.environ.get("SHARED") or ROOT.parent / "shared").resolve()
# MAKEFLAGS would hand the options of `make test` to the makes that tests run.
ON_PATH = {**os.environ, "MAKEFLAGS": "", "PATH": f"{ROOT}:{ROOT / 'bin'}:{os.environ['PATH']}"}
ON_PATH["COLUMNS"] = ""  # pytest sets it, and traces would be wrapped to that


class Result(NamedTuple):
    out: str
    err: str
    status: int


def _finished(command, stdin, status, cwd, env):
    data = stdin.encode() if isinstance(stdin, str) else stdin
    env = ON_PATH | (env or {})
    done = subprocess.run(command, input=data, capture_output=True, cwd=cwd, env=env, timeout=280)
    result = Result(done.stdout.decode(), done.stderr.decode(), done.returncode)
    assert "Traceback" not in result.err, result.err
    assert status is None or result.status == status, result
    return result


def run(*arguments, stdin="", status=0, cwd=None, env=None):
    """`pcfg_tool ARGUMENTS`, which must end with `status` (None: any) and no traceback."""
    return _finished([TOOL, *map(str, arguments)], stdin, status, cwd, env)


def shell(script, stdin="", status=0, cwd=None, env=None):
    """The same for a bash script that has pcfg_tool and the stages on its PATH."""
    return _finished(["bash", "-eo", "pipefail", "-c", script], stdin, status, cwd, env)


def terminal(script, cwd=None, env=None, columns=80):
    """A bash script on a terminal of its own. Its `stty cols` would race with pexpect's."""
    env = ON_PATH | {"TERM": "xterm", "NO_COLOR": ""} | (env or {})
    child = pexpect.spawn(
        "bash",
        ["-c", script],
        cwd=cwd,
        env=env,
        encoding="utf-8",
        timeout=60,
        dimensions=(24, columns),
        # Tests that run as a background job would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    child.delaybeforesend = None
    return child
