"""What `deps` prints, before the official validator of Universal Dependencies."""

import random
import subprocess
import sys

import pytest

from pcfg_tool.dependency import english
from support import run

TAGS = sorted(english.PUNCTUATION | english.VERBS | english.NOUNS | english.DETERMINERS)
TAGS += ["CC", "IN", "TO", "RB", "JJ", "CD", "PRP", "EX", "UH", "POS", "RP", "SYM", "$", "FW", "WP"]
PHRASES = sorted(english.group("S VP NP PP SBAR ADJP ADVP QP PRN CONJP WHNP NP-SBJ FRAG SQ UCP"))
WORDS = ["is", "of", "because", "as", "well", "such", "%", "not", "that", "has", "a", "up", "to"]


def assert_valid(trees, folder):
    pytest.importorskip("udtools", reason="the `test` extra installs the validator")
    (folder / "out.conllu").write_text(run("deps", stdin=trees).out)
    validator = "import sys; from udtools.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", validator, "--lang=en", "--level=3", folder / "out.conllu"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0 and "PASSED" in done.stderr, done.stderr


def test_any_tree_is_valid(tmp_path):
    chance = random.Random(1)

    def tree(depth):
        if depth > 3 or (depth and chance.random() < 0.55):
            return f"({chance.choice(TAGS)} {chance.choice(WORDS)})"
        children = " ".join(tree(depth + 1) for _ in range(chance.randint(1, 5)))
        return f"({chance.choice(PHRASES)} {children})"

    assert_valid("\n".join([*(tree(0) for _ in range(150)), "(NOPARSE a b)"]), tmp_path)


def test_gum_is_valid(shared, tmp_path):
    assert_valid((shared / "gum" / "dev.mrg").read_text(), tmp_path)


def test_brackets_are_written_as_brackets():
    out = run("deps", stdin="(NP (-LRB- -LRB-) (NN a) (-RRB- -RSB-))\n(NOPARSE -LCB-)").out
    assert "# text = ( a ]\n1\t(\t(\tPUNCT\t-LRB-\t" in out and "\n1\t{\t" in out
