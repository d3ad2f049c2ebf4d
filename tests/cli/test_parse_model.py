"""`parse` with a model: one of format version 1 that lies among the tests, and the bundled one."""

import subprocess
import sys

import pytest

from latent_support import PETS, VERSION_1
from pcfg_tool import simd
from support import ROOT, run, shell, terminal

SENTENCE, TREE = "dogs chase cats\n", PETS.splitlines(keepends=True)[0]


def test_a_model_of_version_1_parses_as_it_did():
    sentences = run("words", stdin=PETS).out
    assert run("parse", VERSION_1, stdin=sentences).out == PETS


def test_a_model_through_a_pipe():
    assert shell(f"pcfg_tool parse <(gzip < {VERSION_1})", SENTENCE).out == TREE


def test_kbest_as_a_table():
    lines = run("parse", VERSION_1, "-k3", "--tsv", stdin="\ncats see fish with bones").out
    rows = [line.split("\t") for line in lines.splitlines()[1:]]
    assert [row[:2] for row in rows] == [["2", "1"], ["2", "2"], ["2", "3"]]
    assert 0 >= float(rows[0][2]) > float(rows[1][2]) > float(rows[2][2])


def test_tagged_tokens_keep_their_tags():
    result = run("parse", VERSION_1, "--tagged", stdin="chase/N dogs/V 1/2/N\ndogs/X chase cats/X")
    first, second = result.out.splitlines()
    assert first == "(ROOT (S (NP (N chase)) (VP (V dogs) (NP (N 1/2)))))"
    assert second == TREE.replace("(N ", "(X ").strip()
    assert result.err.count("no tag 'X'") == result.err.count("not word/TAG") == 1


def test_a_sentence_past_the_memory_limit_does_not_stop_the_rest():
    result = run("parse", VERSION_1, "--max-memory=200K", stdin="cats " * 99 + "\n" + SENTENCE)
    assert result.out.startswith("(NOPARSE cats") and result.out.endswith(TREE)
    assert "stdin:1" in result.err and "--max-memory" in result.err


def test_each_line_is_answered_at_once():
    child = terminal(f"pcfg_tool parse -j2 {VERSION_1}")
    child.send(SENTENCE)
    child.expect_exact(TREE.strip())
    child.close(force=True)


@pytest.mark.parametrize("command", ["parse", "info"])
def test_a_damaged_model(tmp_path, command):
    whole = VERSION_1.read_bytes()
    for content in (whole[:-9], whole[:999] + bytes([whole[999] ^ 1]) + whole[1000:]):
        (tmp_path / "m").write_bytes(content)
        assert "damaged" in run(command, tmp_path / "m", stdin=SENTENCE, status=1).err


def test_parsing_needs_no_numpy():
    script = "import sys; sys.modules['numpy'] = None; from pcfg_tool.cli.main import main; main()"
    command = [sys.executable, "-c", script, "parse", VERSION_1]
    assert subprocess.check_output(command, input=SENTENCE, text=True) == TREE


def test_english_out_of_the_box():
    script = "pcfg_tool tokenise | pcfg_tool parse"
    assert shell(script, "The zorblings didn't frobnicate.").out == (
        "(ROOT (S (NP (DT The) (NNS zorblings)) "
        "(VP (VBD did) (RB n't) (VP (VB frobnicate))) (. .)))\n"
    )


def test_threads_and_vector_sets_give_the_same_bytes():
    sentences = run("words", ROOT / "data/sample.mrg").out
    outputs = {
        run("parse", "--tsv", "-j", jobs, stdin=sentences, env={"PCFG_TOOL_SIMD": name}).out
        for jobs, name in enumerate(simd.supported(), 1)
    }
    assert len(outputs) == 1 and outputs.pop().count("\n") == 120
