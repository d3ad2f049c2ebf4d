"""A file in the wrong place on the command line gets the command to type."""

import gzip
import os
import tracemalloc

import pytest

from pcfg_tool.files.source import tokens
from pcfg_tool.text.long_lines import LongLine
from support import run, shell, terminal

TREE = "(ROOT (N dogs) (V bark))\n"
FILES = {
    "train.mrg": TREE,
    "raw.mrg": "*x* a header *x*\n\n( (S\n    (NP (N dogs))\n    (VP (V bark))))\n",
    "test.txt": "dogs bark\n2 dogs bark\ndogs bark -> cats flee\nthey bark\ncats flee\n",
    "c.jsonl": '{"version":1,"parent":"N","word":"dogs","count":1}\n',
    "g.rules": "ROOT -> N V 1\n",
    "g.lexicon": "N dogs 1\nV bark 1\n",
    "typo.txt": "S -> N V\nN 'dogs'\nV -> 'bark'\n",
}


@pytest.fixture
def folder(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "train.gz").write_bytes(gzip.compress(TREE.encode()))
    return tmp_path


@pytest.mark.parametrize(
    ("command", "name", "kind"),
    [
        ("induce", "train.mrg", "a treebank"),
        ("induce --skip-bad", "raw.mrg", "a treebank"),
        ("induce", "train.gz", "a treebank"),
        ("normalise", "c.jsonl", "a file of counts"),
    ],
)
def test_input_named_as_the_output_is_refused_on_a_terminal(folder, command, name, kind):
    before = os.listdir(folder)
    child = terminal(f"pcfg_tool {command} {name}", folder)
    child.expect_exact(f"{name} is {kind}", timeout=20)
    child.expect_exact(f"`pcfg_tool {command} NAME < {name}`")
    child.read()
    child.close()
    assert child.exitstatus == 2 and os.listdir(folder) == before


def test_a_script_may_name_the_grammar_after_its_treebank(folder):
    assert not shell("pcfg_tool induce train.mrg < train.mrg", cwd=folder).err
    assert "NAME < raw.mrg" in run("induce", "raw.mrg", stdin=TREE, cwd=folder).err
    assert {"train.mrg.rules", "raw.mrg.rules"} <= set(os.listdir(folder))


@pytest.mark.parametrize(
    ("typed", "status", "advice"),
    [
        ("parse test.txt", 1, "like sentences, which go on stdin: `pcfg_tool parse < test.txt`"),
        ("parse g test.txt -k 2", 2, "`pcfg_tool parse g -k 2 < test.txt`"),
        ("parse g.rules test.txt", 1, "test.txt: this looks like sentences"),
        ("parse train.mrg", 1, "`pcfg_tool words`"),
        ("parse typo.txt", 1, "typo.txt:2: "),
        ("parse dogs bark", 1, "`echo 'dogs bark' | pcfg_tool parse`"),
        ("match test.txt", 2, "`pcfg_tool match GRAMMAR test.txt`"),
        ("score train.mrg", 1, "`pcfg_tool score GRAMMAR train.mrg`"),
        ("info c.jsonl", 1, "`pcfg_tool normalise`"),
        ("induce h train.mrg raw.mrg", 2, "`cat FILES | pcfg_tool induce NAME`"),
        ("parse --max-lenght=3", 2, "did you mean --max-length?"),
    ],
)
def test_the_message_has_the_command_to_type(folder, typed, status, advice):
    assert advice in run(*typed.split(), status=status, cwd=folder).err


def test_a_line_of_megabytes_is_counted_and_echoed_without_a_string_for_each_word(folder):
    line = " (é)\tno\xa0break  ab" * 30_000
    result = run("parse", "g", stdin=f"{line}\ndogs bark\n", cwd=folder)
    assert "has 90000 words" in result.err
    assert result.out == "(NOPARSE" + " -LRB-é-RRB- no\xa0break ab" * 30_000 + ")\n" + TREE
    tracemalloc.start()
    words = LongLine(line)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5 * len(line) and list(words) == tokens(line)
    assert run("parse", "g", stdin=f"dogs{' ' * 200_000}bark", cwd=folder).out == TREE


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("normalise train.mrg", "induce NAME < train.mrg"), ("induce c.jsonl", "normalise NAME <")],
)
def test_the_advice_names_the_command_that_reads_such_a_file(folder, typed, meant):
    assert f"`pcfg_tool {meant}" in run(*typed.split(), cwd=folder, status=1).err
