"""Streams, pipes, signals and what a person sees."""

import signal

import pexpect
import pytest

from support import run, shell, terminal

TREE = "(ROOT (A a) (A a) (A a))"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    run("induce", "g", stdin=TREE, cwd=folder)
    labels = [f"N{number}" for number in range(25)]
    rules = (f"{a} -> {b} {c} 0.001\n" for a in labels for b in labels for c in labels)
    (folder / "slow.rules").write_text("".join(rules))
    (folder / "slow.lexicon").write_text("".join(f"{label} a 0.1\n" for label in labels))
    return folder


@pytest.mark.parametrize(
    ("stage", "line", "answer"),
    [
        ("pcfg-read", "( (A  a) )", "(ROOT (A a))"),
        ("pcfg-binarise", TREE, "ROOT|<A,A>"),
        ("pcfg-debinarise", "(B^<C> (A a))", "(B (A a))"),
        ("pcfg-words", TREE, "a a a"),
        ("pcfg-parse -j 1 g", "a a a", TREE),
        ("pcfg-parse -j 3 g", "a a a", TREE),
    ],
)
def test_a_filter_answers_each_line_before_the_next(home, stage, line, answer):
    child = terminal(f"cat | {stage} | cat", cwd=home)
    for _ in range(2):
        child.sendline(line)
        child.expect_exact(answer)
    child.sendeof()
    child.expect(pexpect.EOF)


@pytest.mark.parametrize(("stage", "line"), [("binarise", TREE), ("parse -j 2 g", "a a a")])
def test_a_closed_pipe_ends_a_stage_quietly(home, stage, line):
    script = (
        f"set +e; yes '{line}' | pcfg_tool {stage} | head -1 > /dev/null; echo ${{PIPESTATUS[1]}}"
    )
    assert shell(script, cwd=home) == ("141\n", "", 0)


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_a_long_sentence(home, jobs):
    (home / f"long{jobs}").write_text("a\n" + "a " * 1000)
    options = f"-i N0 -j {jobs} --max-length 1000"
    child = terminal(f"exec pcfg-parse slow {options} < long{jobs}", cwd=home)
    child.expect_exact("(N0 a)")
    child.sendintr()
    child.expect(pexpect.EOF)
    child.close()
    assert child.signalstatus == signal.SIGINT
    assert "(" not in child.before


def test_a_waiting_filter_says_what_it_expects_and_ctrl_c_is_quiet():
    child = terminal("exec pcfg_tool binarise")
    child.expect_exact("bracketed trees")
    child.sendintr()
    child.expect(pexpect.EOF)
    child.close()
    assert child.signalstatus == signal.SIGINT
    assert "Traceback" not in child.before


def test_progress_shows_on_a_terminal_alone(home):
    slowly = "for _ in 1 2 3 4 5 6 7 8; do echo a a a; sleep 0.15; done"
    assert shell(f"{slowly} | pcfg-parse g", cwd=home).err == ""
    child = terminal("while echo a a a; do sleep 0.1; done | pcfg-parse g", cwd=home)
    child.expect_exact("sentences/s")
    for _ in range(3):
        child.expect_exact(TREE)
        assert child.before.rpartition("\n")[2].rpartition("\r")[2] == ""
    child.close(force=True)
