"""What `deps` keeps of the lines of `parse --json`."""

import json

import conllu

from support import run, shell


def json_line(tree, tokens, **fields):
    tokens = [{"text": text, "start": at, "end": at + len(text)} for text, at in tokens]
    return json.dumps({"tree": tree, "text": "", "start": 0, "tokens": tokens, **fields}) + "\n"


def test_text_as_typed():
    text = "The dogs were chased by Anna.\nShe (“Ann”) didn’t\nrun."
    script = "pcfg_tool parse --raw --json --penn | pcfg_tool deps"
    first, second = conllu.parse(shell(script, text).out)
    assert first.metadata == {"sent_id": "1", "text": "The dogs were chased by Anna."}
    assert (first[5]["deprel"], first[5]["misc"]) == ("obl:agent", {"SpaceAfter": "No"})
    assert first[4]["misc"] is first[6]["misc"] is None
    assert second.metadata["text"] == "She (“Ann”) didn’t run."


def test_files_and_offsets_are_kept():
    tree, tokens = "(S (VB Go) (RB away) (. !))", [("Go", 7), ("a-\nway", 10), ("!", 16)]
    lines = [json_line(tree, tokens, file=name) for name in ("a.txt", "a.txt", "b\nc.txt")]
    found = conllu.parse(run("deps", stdin="".join(lines)).out)
    assert [own.metadata.get("newdoc id") for own in found] == ["a.txt", None, "b c.txt"]
    assert found[0].metadata["text"] == "Go away!"
    assert found[0][1]["misc"] == {"SpaceAfter": "No", "TokenRange": "10:16"}


def test_tokens_of_another_sentence_are_ignored():
    out = run("deps", stdin=json_line("(S (VB Go) (. !))", [("No", 0)])).out
    assert "# text = Go !\n" in out


def test_plain_files_are_documents_and_counts_repeat(tmp_path):
    (tmp_path / "a").write_text("2 (S (VB Go))\n")
    (tmp_path / "b").write_text("(S (VB Stop))\n")
    found = conllu.parse(run("deps", "a", "b", cwd=tmp_path).out)
    assert [own.metadata.get("newdoc id") for own in found] == ["a", None, "b"]
