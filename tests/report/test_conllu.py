"""Reading, scoring and drawing CoNLL-U."""

import json
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.dependency.conllu import ConlluReader, Sentence, Word
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.report.drawing import terminal
from support import run


def conllu(*words):
    rows = (word.split() for word in words)
    lines = ("{}\t{}\t_\t{}\t_\t_\t{}\t{}\t_\t_\n".format(n, *row) for n, row in enumerate(rows, 1))
    return "".join(lines) + "\n"


def read(text):
    return list(ConlluReader(Source.of_text(text)))


GOLD = conllu("the DET 2 det", "dog NOUN 3 nsubj:pass", "fed VERB 0 root", ". PUNCT 3 punct")
TEST = conllu("the DET 3 det", "dog NOUN 3 nsubj", "fed ADJ 0 dep", ". PUNCT 3 punct")


@pytest.fixture
def evaluate(tmp_path):
    (tmp_path / "gold").write_text(f"# text = the dog fed.\n{GOLD}")
    return lambda test, *more, status=0: run(
        "eval", "gold", *more, stdin=test, cwd=tmp_path, status=status
    )


def test_attachment(evaluate):
    found = json.loads(evaluate(TEST, "--json", "--by-label", "--against", "gold").out)
    assert [round(found[key]) for key in ("uas", "las", "tagging_accuracy")] == [67, 33, 67]
    assert [found["with_punctuation"][key] for key in ("uas", "las")] == [75, 50]
    assert (found["by_label"]["nsubj"]["f1"], found["by_label"]["det"]["wrong"]) == (100, 1)
    assert round(found["against"]["difference"]) == -67


def test_an_unparsed_sentence_has_nothing_right(evaluate):
    found = json.loads(evaluate(f"# parse = NOPARSE\n{GOLD}", "--json").out)
    assert (found["words"], found["uas"], found["coverage"]) == (3, 0, 0)


def test_what_cannot_be_scored(evaluate):
    assert "pcfg_tool deps" in evaluate("(S (N dog))", status=1).err
    assert "gold has 'dog'" in evaluate(GOLD.replace("dog", "cat"), status=1).err
    assert "leave out --evalb" in evaluate(GOLD, "--evalb", status=1).err


@pytest.mark.parametrize(
    "text",
    [
        "1-2\tthedog\t_\t_\t_\t_\t_\t_\t_\t_\n" + GOLD.rstrip() + "\n4.1\tx" + "\t_" * 8,
        "\n\n" + GOLD.replace("\t", "  ") + "\n",
        "\ufeff" + GOLD.replace("\n", "\t\r\n"),
    ],
)
def test_other_ways_of_writing_it(text):
    assert read(text) == read(GOLD)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GOLD.replace("\t3\tnsubj", "\t1\tnsubj"), "text:1: .* cycle"),
        (GOLD.replace("\t3\tnsubj", "\t9\tnsubj"), "text:2: the head must be"),
        (GOLD.replace("\tVERB", ""), "text:3: expected the 10 columns"),
        (GOLD[:-1] + GOLD, "text:5: expected word 5"),
    ],
)
def test_faults(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_arcs_in_the_terminal():
    assert run("draw", stdin=GOLD).out.splitlines() == [
        "   ┌─> the  DET    det",
        "┌─>└── dog  NOUN   nsubj:pass",
        "├───── fed  VERB   root",
        "└────> .    PUNCT  punct",
    ]


@given(st.permutations(range(1, 8)), st.randoms(use_true_random=False))
def test_each_arrow_leads_back_to_its_head_even_where_arcs_cross(order, random):
    heads = {number: random.choice(order[:at] or [0]) for at, number in enumerate(order)}
    words = [Word("w", "X", "_", heads[number], "dep") for number in range(1, 8)]
    rows = ["", *terminal.arc_lines(Sentence(words), terminal.Style(80))]
    for number, head in heads.items():
        if head:
            column = max(rows[number].rfind(joint, 0, rows[number].index(">")) for joint in "┌├└")
            first, last = sorted((number, head))
            assert all(row[column] in "│├┼" for row in rows[first + 1 : last])
            assert rows[head][column] in "┌├└" and ">" not in rows[head][column:]


def test_other_formats():
    text = GOLD.replace("dog", "R&D")
    picture = ElementTree.fromstring(run("draw", "--format", "svg", stdin=text).out)
    assert {"R&D", "NOUN", "nsubj:pass", "root"} <= {element.text for element in picture.iter()}
    assert r"\depedge{2}{1}{det}" in run("draw", "--format", "latex", stdin=text).out
    assert json.loads(run("draw", "--format", "json", stdin=text).out)["words"][1]["head"] == 3
    assert "stdin:1:" in run("draw", "--format", "brackets", stdin=text, status=1).err


def test_too_many_arcs():
    chain = conllu(*(f"w X {head} dep" for head in range(502)))
    assert "at most 500 arcs" in run("draw", stdin=chain, status=1).err
