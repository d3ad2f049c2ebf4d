"""The files of `parse --trace-to`. A browser drives the page in tests/pages."""

import json
import pickle
import re
from xml.etree import ElementTree

import pytest

import pcfg_tool as pcfg
from handwritten_support import GRAMMARS, PARADIGMS, read
from in_process import call
from pcfg_tool.report.drawing import steps_file

FISH, FISHING = GRAMMARS / "fish.pcfg", "people fish tanks with rods"


def data(path):
    return json.loads(re.search('(?s)id="data">(.*?)</script>', path.read_text())[1])


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_the_page_is_one_file_and_python_writes_the_same(tmp_path, paradigm):
    ours, pythons = tmp_path / "a.html", tmp_path / "b.html"
    result = call("parse", FISH, "-p", paradigm, "--trace-to", ours, stdin=f"{FISHING}\nfish\n")
    assert result.out.startswith("(S (NP (N people))") and "reduce" not in result.err
    parser = pickle.loads(pickle.dumps(pcfg.load(FISH, paradigm=paradigm, trace_to=pythons)))
    list(pcfg.parse(parser, [FISHING, "fish"]))
    assert ours.read_text() == pythons.read_text()
    assert [trace["words"] for trace in data(ours)] == [FISHING.split(), ["fish"]]
    assert not re.search(r"\b(src|href)=|url\(|@import", ours.read_text())


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_the_table_for_a_slide(tmp_path, paradigm):
    for name in "t.svg", "t.tex":
        call("parse", FISH, "-p", paradigm, "--trace-to", tmp_path / name, stdin=FISHING)
    texts = [element.text for element in ElementTree.parse(tmp_path / "t.svg").iter()]
    at = texts.index("0.0008232")
    assert texts[at - 1 : at + 2] == ["S", "0.0008232", "→ NP VP @1"]
    assert len([text for text in texts if re.fullmatch(r"\[\d,\d\]", text or "")]) == 15
    latex = (tmp_path / "t.tex").read_text()
    assert r"\textbf{S} 0.0008232 {\scriptsize $\rightarrow$ NP VP @1}" in latex
    assert r"$6.86 \cdot 10^{-5}$" in latex and latex.isascii()


def test_the_table_spells_out_what_its_format_would_obey(tmp_path):
    for name in "t.svg", "t.tex":
        pcfg.load(read("S_1 -> '<&' '5%'"), trace_to=tmp_path / name).parses("<& 5%")
    assert "<&" in [element.text for element in ElementTree.parse(tmp_path / "t.svg").iter()]
    latex = (tmp_path / "t.tex").read_text()
    assert r"S\_1" in latex and r"\textit{5\%}" in latex and "5%" not in latex


def test_a_bad_name_is_refused_before_any_sentence(tmp_path):
    assert "FILE.html" in call("parse", FISH, "--trace-to", tmp_path / "t.pdf", status=2).err
    assert "no such folder" in call("parse", FISH, "--trace-to", tmp_path / "x/t.svg", status=1).err


def test_the_limits_are_told(tmp_path, monkeypatch):
    monkeypatch.setattr(steps_file, "MOST_SENTENCES", 2)
    page = tmp_path / "t.html"
    result = call("parse", FISH, "--trace-to", page, stdin="people fish tanks\n" * 4)
    assert result.err.count("only the first 2 sentences") == 1 and len(data(page)) == 2
    result = call("parse", GRAMMARS / "catalan.cfg", "--trace-to", page, stdin="a " * 60)
    assert "first 20,000 steps" in result.err and result.out.startswith("(S")
    assert len(data(page)[0]["steps"]) == 20_000


def test_a_feature_grammar_has_the_steps_of_its_plain_one(tmp_path):
    grammar, page = GRAMMARS / "agreement.fcfg", tmp_path / "t.html"
    result = call("parse", grammar, "-p", "earley", "--trace-to", page, stdin="the dogs sleep")
    assert "plain grammar" in result.err and "NUM=pl" in result.out
    assert any("NUM=pl" in rule["parent"] for rule in data(page)[0]["rules"])
