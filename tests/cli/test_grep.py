"""`grep` has grep's habits."""

import pytest

from support import run, terminal

FIRST = "(S (NP (NP (N dogs)) (PP (P in) (NP (N hats)))) (V bark))"
SECOND = "(S (V go))"
COLUMNS = ["\tdogs", "\thats", "in hats\tdogs", "in hats\thats"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("grep")
    (folder / "a").write_text(f"{FIRST}\n\n(S\n  (V go))\n")
    (folder / "b").write_text(SECOND)
    (folder / "patterns").write_text("# verbs\r\nV\r\n  < go\r\nP\r\n", "utf-8-sig")
    (folder / "bad").write_text("V\nV < < go\n")
    return folder


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        (["NP <: N", "a"], ["(NP (N dogs))", "(NP (N hats))"]),
        (["-nHi", "GO|Dogs", "a"], ["a:1:dogs", "a:3:go"]),
        (["-c", "NP", "a", "b"], ["a:3", "b:0"]),
        (["-c", "--tree", "--no-filename", "NP", "a", "b"], ["1", "0"]),
        (["-v", "NP", "a"], [SECOND]),
        (["-l", "NP", "b", "a"], ["a"]),
        (["--tree", "N", "a"], [FIRST]),
        (["--words", "-m2", "NP", "a"], ["dogs in hats", "dogs"]),
        (["--name", "n", "NP << N=n", "a"], ["(N dogs)", "(N hats)"]),
        (["-f", "patterns", "-e", "P|dogs", "a"], ["dogs", "(P in)", "(V go)"]),
        (["--words", "--name=p", "--name=n", "NP << N=n ?< PP=p", "a"], COLUMNS),
        (["-q", "V", "a", "missing"], []),
    ],
)
def test_output(folder, arguments, lines):
    assert run("grep", *arguments, cwd=folder).out.splitlines() == lines


def test_a_node_without_children_is_a_leaf():
    assert run("grep", "A <<: B || C", stdin="(A (B))\n(C)").out == "(A B)\nC\n"


def test_a_label_with_a_dash_is_no_option():
    assert run("grep", "-NONE-|-LRB-", "-c", stdin="(A (-NONE- *))").out == "1\n"


def test_exit_status(folder):
    assert run("grep", "-c", "X", "a", cwd=folder, status=1).out == "0\n"
    done = run("grep", "V", "missing", "b", cwd=folder, status=2)
    assert done.out == "b:(V go)\n" and "missing" in done.err
    err = run("grep", "-f", "bad", "a", cwd=folder, status=2).err
    assert "bad:2: bad pattern" in err and err.endswith("\n  V < < go\n      ^\n")
    assert "is empty" in run("grep", " ", status=2).err
    assert "names no node 'x'" in run("grep", "--name", "x", "V=v", status=2).err


def test_the_flags_of_tregex_are_refused_with_ours():
    err = run("grep", "-t", "-w", "-C", "-o", "-s", "-x", "-u", "NP", status=2).err
    assert all(f"Tregex's -{flag} " in err for flag in "twCosxu")
    assert "-t is --words" in err and "-w is --tree" in err and "-C is -c" in err
    assert "-w is --tree" in run("grep", "-nw", "NP", status=2).err


def test_a_folder_is_searched(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "b").write_text(SECOND)
    assert run("grep", "V", "in", cwd=tmp_path).out == "in/b:(V go)\n"


def test_colour_on_a_terminal(folder):
    child = terminal("pcfg_tool grep -n --tree --words PP a; pcfg_tool grep P a", cwd=folder)
    red = "\x1b[1;31m{}\x1b[0m".format
    assert child.read().splitlines()[-2:] == [
        f"\x1b[32m1\x1b[0m:dogs {red('in')} {red('hats')} bark",
        f"{red('(P')} in{red(')')}",
    ]
