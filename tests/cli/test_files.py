"""From a folder of texts to trees, tokens and a table of surprisal."""

import csv
import gzip
import io
import json
import math
import os

import pytest

import pcfg_tool as pcfg
from pcfg_tool.parsers.prefixes.spelling import Speller
from support import ROOT, run, shell

FISH = ROOT / "data/grammars/fish.pcfg"
TEXTS = {
    "essays/a.txt": "The dog barked. It ran",
    "essays/b/é.txt": "away\r\n\r\nCats (all) sleep.\n",
}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "essays/b").mkdir(parents=True)
    for name, text in TEXTS.items():
        (tmp_path / name).write_bytes(text.encode())
    (tmp_path / "essays/.hidden").write_text("Not this.")
    return tmp_path


def test_each_sentence_has_its_file_and_its_offsets_there(folder):
    shell("pcfg_tool parse --raw --json -j2 --files essays > essays/out.jsonl", cwd=folder)
    lines = list(map(json.loads, (folder / "essays/out.jsonl").read_text().splitlines()))
    assert [line["text"] for line in lines] == [
        "The dog barked.",
        "It ran",
        "away",
        "Cats (all) sleep.",
    ]
    assert [line["line"] for line in lines] == [1, 1, 1, 3]
    for line in lines:
        assert all(
            TEXTS[line["file"]][word["start"] : word["end"]] == word["text"]
            for word in line["tokens"]
        )


@pytest.mark.parametrize(
    "command", [["tokenise"], ["parse", "-q", FISH], ["surprisal", "-q", FISH]]
)
def test_a_bad_file_is_reported_and_the_rest_go_on(tmp_path, command):
    (tmp_path / "empty").mkdir()
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.pdf").write_bytes(b"%PDF-1.4\n\0")
    (tmp_path / "in/b").symlink_to("nowhere")
    (tmp_path / "in/c").symlink_to(".")
    os.mkfifo(tmp_path / "in/d")
    (tmp_path / "in/e.gz").write_bytes(gzip.compress(b"people fish tanks\n"))
    result = run(*command, "--files", "missing", "empty", "in", cwd=tmp_path, status=1)
    assert result.out.count("tanks") == 1
    assert all(
        f" {name}: " in result.err for name in ("missing", "empty", "in/a.pdf", "in/b", "in/c")
    )


def test_a_grammar_after_the_files_is_not_taken_for_text():
    assert "before --files" in run("parse", "--files", "a.txt", FISH, status=2).err


def test_the_table_of_surprisal(folder):
    text = 'He said "zxqvbn" (apple) =1+1.'
    (folder / "c.txt").write_text(text)
    out = run(
        "surprisal", "--raw", "--table", "--parts", "--files", "essays", "c.txt", cwd=folder
    ).out
    rows = list(csv.DictReader(io.StringIO(out)))
    texts = TEXTS | {"c.txt": text}
    assert all(
        texts[row["file"]][int(row["start"]) : int(row["end"])] == row["text"].lstrip("'")
        for row in rows
    )
    assert [row["sentence"] for row in rows if row["word"] == "</s>"] == list("12121")
    by_word = {row["word"]: row for row in rows}
    odd, common = by_word["zxqvbn"], by_word["apple"]
    assert (odd["unknown"], common["unknown"], common["spelling"], by_word["("]["unknown"]) == (
        "1",
        "0",
        "0.0",
        "0",
    )
    assert float(odd["bits"]) < float(common["total"]) < float(odd["total"])
    assert float(odd["total"]) == pytest.approx(
        float(odd["bits"]) + float(odd["spelling"]), abs=1e-3
    )
    (in_python,) = pcfg.surprisal(None, text, raw=True, table=True)
    assert ["file", *in_python[0]] == list(rows[0])
    assert [round(row["total"], 4) for row in in_python] == [
        float(row["total"]) for row in rows if row["file"] == "c.txt"
    ]


def test_spelling_is_a_distribution_that_favours_the_lexicons_letters():
    speller = Speller(["ab", "abab", "b", "ba"])
    others = (0x110000 - 3) * speller._probability(" ab?")
    assert math.fsum(
        [others, *(speller._probability(f" ab{last}") for last in "ab ")]
    ) == pytest.approx(1)
    assert speller.bits("bab") < speller.bits("aaa") < speller.bits("xyz")


def test_the_help_says_how_to_read_quotation_marks():
    assert "quoting turned off" in " ".join(run("surprisal", "--help").out.split())
    rows = csv.reader(
        io.StringIO(run("surprisal", "-q", FISH, stdin='" fish "').out),
        delimiter="\t",
        quoting=csv.QUOTE_NONE,
    )
    assert [row[2] for row in rows] == ['"', "fish", '"', "</s>"]
