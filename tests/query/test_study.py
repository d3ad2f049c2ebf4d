"""From a folder of texts to tables and a page."""

import csv

from support import run, shell

ESSAYS = {
    "a, b.txt": "Zoë left.\r\nThe gate was\r\nopened by Zoë.",
    "old/c.txt": "We laughed. The cows were sold.",
    "=d.txt": "I like <b>tea</b> a lot.",
}
FOUR_LINES = """
pcfg_tool parse --raw --json --files essays > essays.jsonl
pcfg_tool measure essays.jsonl > complexity.csv
pcfg_tool grep --table --known passive essays.jsonl > passives.csv
pcfg_tool draw --format html essays.jsonl > essays.html
"""


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_four_lines(tmp_path):
    (tmp_path / "essays" / "old").mkdir(parents=True)
    for name, text in ESSAYS.items():
        (tmp_path / "essays" / name).write_bytes(text.encode())
    assert shell(FOUR_LINES, cwd=tmp_path).err == ""

    sentences = {row["file"]: row["S"] for row in rows(tmp_path / "complexity.csv")}
    assert sentences == {"essays/=d.txt": "1", "essays/a, b.txt": "2", "essays/old/c.txt": "2"}
    passives = rows(tmp_path / "passives.csv")
    assert [(row["verb_lemma"], row["agent"]) for row in passives] == [
        ("open", "Zoë"),
        ("sell", ""),
    ]
    for row in passives:
        text = ESSAYS[row["file"].removeprefix("essays/")]
        assert text[int(row["start"]) : int(row["end"])] == row["match"]
    page = (tmp_path / "essays.html").read_text()
    assert "The cows were sold." in page and "<b>tea" not in page


def test_words_join_with_their_surprisal(tmp_path):
    (tmp_path / "a").write_text("It rained.\n\nWe didn't (quite) mind.")
    shell("pcfg_tool parse --raw --json --files a | pcfg_tool measure --by word > b", cwd=tmp_path)
    bits = run("surprisal", "--raw", "--table", "--files", "a", cwd=tmp_path).out.splitlines()
    keys = [(row["file"], row["start"], row["end"]) for row in rows(tmp_path / "b")]
    theirs = [(row["file"], row["start"], row["end"]) for row in csv.DictReader(bits)]
    assert len(keys) == 11 and [key for key in theirs if key in keys] == keys
