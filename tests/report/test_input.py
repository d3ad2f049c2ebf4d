"""Files as people save them, for eval, draw, deps and lexicalise."""

import gzip

import pytest

from support import run

TREES = "(ROOT (S (NP (N café)) (VP (V costs) (NP (CD 10\u00a0000)))))\n(ROOT (NP (N rain)))\n"
SAVED = {
    "marks": "".join(f"\ufeff{line}\n" for line in TREES.splitlines()).encode(),
    "utf-16": TREES.encode("utf-16"),
    "crlf": TREES.replace("\n", "\r\n").encode(),
    "cr": TREES.replace("\n", "\r").encode(),
    "spaces": (" " + TREES.replace(" ", " \t").rstrip()).encode(),
    "windows-1252": TREES.encode("cp1252"),
    "gzip": gzip.compress(TREES.encode()),
    "one line": TREES.replace("\n", " ").encode(),
    "penn": ("*x* x\n% x\n;; x\n# x\n" + TREES.replace("ROOT", "").replace(" (", "\n  (")).encode(),
}
COMMANDS = {"eval": ["eval", "gold"]} | {name: [name] for name in ("draw", "deps", "lexicalise")}


@pytest.fixture(scope="module", params=COMMANDS)
def command(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("input")
    (folder / "gold").write_text(TREES)
    (folder / "picture.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")

    def start(*arguments, **options):
        return run(*COMMANDS[request.param], *arguments, cwd=folder, **options)

    start.clean = start(stdin=TREES).out
    return start


@pytest.mark.parametrize("way", SAVED)
def test_as_the_clean_file(command, way):
    result = command(stdin=SAVED[way], env={"LC_ALL": "C"})
    assert result.out == command.clean
    assert result.err.count("warning") == (way == "windows-1252")


def test_another_encoding():
    assert "да" in run("draw", "--encoding", "koi8-r", stdin="(X да)".encode("koi8-r")).out


@pytest.mark.parametrize("path", ["missing", ".", "picture.png"])
def test_what_is_no_text(command, path):
    assert f" {path}:" in command(path, status=1).err


@pytest.mark.parametrize("bad", ["(ROOT (N a)", "(ROOT (N a)))", "()", "(HYPH )", "a sentence"])
def test_a_bad_tree(command, bad):
    trees = TREES.replace("\n", f"\n{bad}\n", 1)
    assert "stdin:2:" in command(stdin=trees, status=1).err


def test_skipping_a_bad_tree(command):
    result = command("--skip-bad", stdin=TREES.replace("\n", "\n(ROOT (N a)\n", 1))
    assert result.out == command.clean and "skipped 1 " in result.err


def test_too_deep(command):
    assert "10,000" in command(stdin="(X " * 10_001 + "a" + ")" * 10_001, status=1).err


@pytest.mark.parametrize(
    "line",
    ["deps", "lexicalise", "draw", "draw --format svg", "eval /dev/null", "eval /dev/null --evalb"],
)
def test_empty_input(line):
    assert run(*line.split()) == ("", "", 0)
