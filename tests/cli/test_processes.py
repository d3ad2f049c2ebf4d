"""Work that is shared among forked processes: in order, with no wait, and with none left over."""

import subprocess
import sys

import pytest

from support import ROOT, shell

# A process of its own, as pytest's has threads. No item counts as costly or trifling.
OPENING = """
import os, signal, sys
from pcfg_tool.cli import processes
signal.signal(signal.SIGPIPE, signal.SIG_DFL)
processes._COSTLY, processes._TRIFLING, processes.usable_cores = 1, 0, lambda: 2
def shared(work, items):
    return (pair for batch in processes.in_batches(work, items, 2) for pair in batch)
"""


def started(code):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-uc", OPENING + code], text=True, **pipes)


def test_results_come_in_order_from_other_processes_which_are_waited_for():
    out, err = started("""
pairs = list(shared(lambda item: (-item, os.getpid()), range(3000)))
print([(item, result) for item, (result, _) in pairs] == [(at, -at) for at in range(3000)])
print(len({worker for _, (_, worker) in pairs} - {os.getpid()}))
os.wait()
""").communicate(timeout=60)
    assert out == "True\n2\n" and "ChildProcessError" in err


@pytest.mark.parametrize(
    ("work", "items", "message"),
    [
        ("1 / (item - 900)", "range(2000)", "ZeroDivisionError"),
        ("item", "(1 / (at - 900) for at in range(2000))", "ZeroDivisionError"),
    ],
)
def test_an_error_comes_after_all_earlier_results(work, items, message):
    out, err = started(f"for pair in shared(lambda item: {work}, {items}): print()").communicate(
        timeout=60
    )
    assert len(out) == 900 and message in err


def test_a_killed_worker_is_an_error():
    child = started(
        "list(shared(lambda item: item == 900 and os.kill(os.getpid(), 9), range(2000)))"
    )
    assert "was killed" in child.communicate(timeout=60)[1] and child.returncode == 1


def test_no_answer_waits_for_the_next_line_and_workers_end_with_their_parent():
    child = started("for _, done in shared(lambda line: os.getpid(), sys.stdin): print(done)")
    for _ in range(600):
        child.stdin.write("a\n")
        child.stdin.flush()
        worker = int(child.stdout.readline())
    assert worker != child.pid
    child.kill()
    child.communicate(timeout=60)  # the workers hold its stderr open for as long as they live


def test_parse_prints_the_same_with_any_number_of_jobs(tmp_path):
    lines = [
        " ".join(["people fish tanks", *["with rods"] * (at % 9), "x" * (at % 50 == 0)])
        for at in range(400)
    ]
    (tmp_path / "in").write_text("\n".join(lines))
    parse = f"pcfg_tool parse {ROOT}/data/grammars/fish.pcfg --json -k2 < in"
    assert shell(f"{parse} -j1", cwd=tmp_path) == shell(f"{parse} -j3", cwd=tmp_path)
