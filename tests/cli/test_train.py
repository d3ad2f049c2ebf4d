"""`train` as a user meets it."""

import os
import signal
import subprocess
import sys

import pytest

from latent_support import PETS, facts
from pcfg_tool import simd
from support import ROOT, run, terminal

RAW = """\
*x* a header *x*
( (IP (NP-SBJ (-NONE- *pro*)) (VP (VV 下雨) (AS 了)) (PU 。)) )
( (IP (NP-SBJ-1 (PN 我))
      (VP (VV 喜欢) (NP-OBJ (NN 猫))) (PU 。)) )
"""
# The command, killed as it starts its third round.
KILLED = """
import os, signal
from pcfg_tool.cli.main import main
from pcfg_tool.training.span.trainer import Trainer
advance = Trainer.advance
Trainer.advance = lambda t, *rest: advance(t, *rest) if t.round < 2 else os.kill(os.getpid(), 9)
main()
"""
OPTIONS = ["--rounds", "3", "--grammars", "2", "--seed", "7", "--dev", "dev.mrg"]
QUICK = ["--rounds", "0", "--grammars", "1"]


@pytest.fixture(scope="module")
def whole_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    (folder / "dev.mrg").write_text(PETS)
    return folder / "m", run("train", "m", *OPTIONS, "-j1", stdin=PETS, cwd=folder)


def killed_run(folder):
    (folder / "dev.mrg").write_text(PETS)
    command = [sys.executable, "-c", KILLED, "train", "m", *OPTIONS]
    done = subprocess.run(command, input=PETS.encode(), cwd=folder, capture_output=True)
    assert done.returncode == -signal.SIGKILL
    assert sorted(os.listdir(folder)) == ["dev.mrg", "m.checkpoint"]


def test_a_raw_treebank_in_another_language(tmp_path):
    assert run("train", "m", stdin=RAW, cwd=tmp_path) == ("", "", 0)
    tree = run("parse", "m", stdin="我 喜欢 狗 。", cwd=tmp_path).out
    assert tree == "(ROOT (IP (NP (PN 我)) (VP (VV 喜欢) (NP (NN 狗))) (PU 。)))\n"
    assert os.listdir(tmp_path) == ["m"]


def test_dev_reports_each_round_and_keeps_the_best(whole_run):
    path, result = whole_run
    *scores, kept = [line.rpartition("F1 ")[2] for line in result.err.splitlines()]
    assert len(scores) == 3 and kept == max(scores, key=float)
    found = facts(path)
    assert scores[int(found["rounds"]) - 1] == kept == found["dev F1"]
    assert [found[name] for name in ("training trees", "grammars", "seed")] == ["7", "2", "7"]
    assert found["tags"] == "A D N P V" and found["phrases"] == "NP PP ROOT S VP"


def test_a_killed_run_goes_on_to_the_same_bytes_on_other_threads_and_vectors(whole_run, tmp_path):
    killed_run(tmp_path)
    env = {"PCFG_TOOL_SIMD": simd.supported()[-1]}
    result = run("train", "m", *OPTIONS, "-j9", stdin=PETS, cwd=tmp_path, env=env)
    assert "going on after round 2" in result.err and "round 1 of" not in result.err
    assert (tmp_path / "m").read_bytes() == whole_run[0].read_bytes()
    assert not (tmp_path / "m.checkpoint").exists()


def test_a_checkpoint_of_another_run_or_a_damaged_one_is_not_used(tmp_path):
    killed_run(tmp_path)
    cut = (tmp_path / "m.checkpoint").read_bytes()[:1000]
    assert "other trees or options" in run("train", "m", *QUICK, stdin=PETS, cwd=tmp_path).err
    first = (tmp_path / "m").read_bytes()
    (tmp_path / "m.checkpoint").write_bytes(cut)
    assert "cannot be read" in run("train", "m", *QUICK, stdin=PETS, cwd=tmp_path).err
    assert (tmp_path / "m").read_bytes() == first
    found = facts(tmp_path / "m")
    assert (found["rounds"], found["substates"]) == ("0", found["symbols"])


@pytest.mark.parametrize("name", ["m", "m.checkpoint"])
def test_other_files_are_never_overwritten(tmp_path, name):
    (tmp_path / name).write_text(PETS)
    assert "not be overwritten" in run("train", "m", stdin=PETS, status=1, cwd=tmp_path).err
    assert (tmp_path / name).read_text() == PETS


@pytest.mark.parametrize(
    ("arguments", "stdin", "status", "message"),
    [
        (["m"], "", 1, "no trees"),
        (["m"], "(NOPARSE a b)", 1, "no trees"),
        (["m"], PETS + "(S (A b)", 1, "stdin:8"),
        (["m"], "(S" + " (A b)" * 1001 + ")", 1, "more than 1,000 words"),
        (["m", "--dev", "none.mrg"], PETS, 1, "none.mrg"),
        (["no/m"], PETS, 1, "no such folder"),
        (["."], PETS, 1, "not a plain file"),
        (["-"], PETS, 2, "must name a file"),
        (["m", "--rounds", "99"], PETS, 2, "at most"),
    ],
    ids=range(9),
)
def test_refusals_write_nothing(tmp_path, arguments, stdin, status, message):
    assert message in run("train", *arguments, stdin=stdin, status=status, cwd=tmp_path).err
    assert not os.listdir(tmp_path)


def test_a_terminal_shows_progress_and_ctrl_c_is_quiet(tmp_path):
    child = terminal(f"exec pcfg_tool train m --best -j2 {ROOT}/data/sample.mrg", tmp_path)
    child.expect(r"training: +\d+%")
    child.sendintr()
    assert "Traceback" not in child.read()
    child.close()
    assert child.signalstatus == signal.SIGINT and not (tmp_path / "m").exists()
