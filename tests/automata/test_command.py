"""`pcfg_tool automaton`: its formats, its trace, tables as people type them, and its refusals."""

import json
import re
import shutil
from xml.etree import ElementTree

import pytest

from pcfg_tool.api.automata import automaton
from pcfg_tool.api.grammars import read_grammar
from pcfg_tool.api.language import generate, match
from pcfg_tool.errors import InputError, OptionError
from support import ROOT, run, shell

ABB = "(a|b)*abb"


@pytest.mark.parametrize("page", ["automata.md", "reestimating.md"])
def test_the_manuals_examples_print_what_they_show(tmp_path, page):
    (tmp_path / "data").symlink_to(ROOT / "data")
    blocks = re.findall(r"(?s)```console\n(.*?)```", (ROOT / "docs" / page).read_text())
    steps = re.findall(r"(?m)^\$ ((?:.*[|\\]\n)*.*\n)((?:(?!\$ ).*\n)*)", "".join(blocks))
    assert len(steps) > 3
    for command, shown in steps:
        if command.startswith("cat "):
            (tmp_path / command.split()[1]).write_text(shown)
        else:
            assert shell(command, cwd=tmp_path).out == shown, command


def test_json_is_as_documented():
    moves = [[0, "a", 1], [0, "b", 0], [1, "a", 1], [1, "b", 2]]
    moves += [[2, "a", 1], [2, "b", 3], [3, "a", 1], [3, "b", 0]]
    record = {"states": 4, "start": 0, "accepting": [3], "transitions": moves}
    assert automaton(regex=ABB, format="json") == json.dumps(record)


def test_the_trace_has_the_dragon_books_subsets_and_merges_two():
    result = run("automaton", "--regex", ABB, "--trace")
    assert result.out == automaton(regex=ABB) + "\n"
    assert re.search(r"→ A = \{0,1,2,4,7\} +B  C\n", result.err)
    assert re.search(r"\* E = \{1,2,4,5,6,7,10\} +B  C\n", result.err)
    assert "0 = {A,C}, 1 = {B}, 2 = {D}, 3 = {E}" in result.err


def test_a_trace_names_a_grammars_symbols_and_a_tables_dead_states():
    left_linear = run("automaton", "--trace", stdin="S -> A b | S b\nA -> a | A a").err
    assert "D1 = {A}" in left_linear and "D2 = {S}" in left_linear
    trapped = run("automaton", "--trace", stdin="  a b\n>*p p q\nq q q")
    assert "dead, as nothing is accepted from there: {B}" in trapped.err
    assert trapped.out == "state  a\n→* 0   0\n"


@pytest.mark.parametrize(
    "table",
    [
        "     0       1\n->q0 {q0,q1} q0\n  q1 ∅ q2\n *q2 - -",
        "δ\t0\t1\r\n→ q0\t{q0, q1}\t{q0}\r\nq1\t{}\t{q2}\r\nq2*\t{}\t{}\r\n",
        "| State | 0 | 1 |\n|---|---|---|\n| >p | p, q | p |\n| q | | r |\n| *r | | |",
        "# ends in 01\nstate 0 1 eps\n→s - - p\np p,q p -\nq - r -\nr - - t\n*t - - -",
        "    0 1\n→{p} {p,q} {p}\n{p,q} {p,q} {p,r}\n*{p,r} {p,q} {p}",
        "→ p: 0 1 → p, 0 → q\n q: 1 → r\n* r:",
        "state 0 1\n→p p p\n→s s,q s\nq - r\n*r - -",
    ],
)
def test_tables_as_people_type_them(tmp_path, table):
    (path := tmp_path / "table").write_text(table)
    assert automaton(path) == automaton(regex="[01]*01")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("state a\n0 0", ":2: no state is the start"),
        ("state a\n→0 1", ":2: a move leads to the state '1', which has no row"),
        ("state a b\n→0 0 0\n*1 0", ":3: expected 2 cells after '1'"),
        ("state a\n→0 0\n0 0", ":3: the state '0' has a row already, in line 2"),
        ("state [z-a]\n→0 0", r":1: cannot read the letter '\[z-a\]'"),
        ("state dog [0-9]\n→0 0 0", r":1: \[0-9\] stands for characters"),
        ("→ 0: a b", ":1: expected moves such as"),
        ("state a b", ":1: the table has a heading, but no row"),
        ("", "the table is empty"),
    ],
)
def test_a_bad_table_is_refused_with_its_line(table, message):
    with pytest.raises(InputError, match=message):
        automaton(table=table)


def test_a_grammar_is_not_taken_for_a_table(tmp_path):
    for text in ("state -> 'a'\n -> 'b'", "state = 'a' | 'b' ;", "state : 'a' | 'b'"):
        (path := tmp_path / "grammar").write_text(text)
        assert automaton(path, "regex") == "a|b"


def test_words_stay_words_through_a_table():
    grammar = read_grammar("S -> 'a' S | \"it's\" '(' '|' | 'ε'")
    assert automaton(table=automaton(grammar), format="regex") == automaton(grammar, "regex")
    assert re.fullmatch(automaton(grammar, "regex"), "a a it's ( |")
    assert automaton(table="state the dog\n→0 1 -\n1 - 2\n*2 - -", format="regex") == "the dog"


def test_parse_takes_the_grammar(tmp_path):
    script = r"""pcfg_tool automaton --regex "\(\d|'\\\\|x y" --format grammar > g.cfg
    printf '%s\n' '( 7' "' \\" 'x ␣ y' '( (' | pcfg_tool parse g.cfg"""
    result = shell(script, cwd=tmp_path)
    assert [line.startswith("(Q0 ") for line in result.out.splitlines()] == [True] * 3 + [False]
    assert r"\d has too many characters" in result.err and "␣ stands for it" in result.err


@pytest.mark.parametrize("has_graphviz", [False, True])
def test_the_picture_has_every_state_and_label(monkeypatch, has_graphviz):
    if not has_graphviz:
        monkeypatch.setenv("PATH", "")
    elif not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    picture = ElementTree.fromstring(automaton(regex='(<|&)*<"\\\\|<<', format="svg"))
    texts = [text.text for text in picture.findall(".//{*}text")]
    record = json.loads(automaton(regex='(<|&)*<"\\\\|<<', format="json"))
    assert {*map(str, range(record["states"])), "<", "&", "\\\\"} <= set(texts)
    assert len(texts) == record["states"] + len({(p, q) for p, _, q in record["transitions"]})
    assert len(ElementTree.fromstring(automaton(regex="", format="svg")).findall(".//{*}text")) == 1


def test_the_time_grammar_has_an_automaton():
    table = run("automaton", "time").out
    assert table.startswith("#: ignore case\n→ 0: ") and len(table.splitlines()) > 1000
    clock = automaton("time", start="Clock")
    assert automaton(table=clock) == clock
    expression = re.compile(automaton("time", "regex", start="Date"))
    assert expression.fullmatch("AUGUST 25th , 2010") and expression.fullmatch("3/4/2010")
    assert not expression.fullmatch("may") and not expression.fullmatch("3/4-2010")
    grammar = read_grammar(automaton("time", "grammar", start="Clock"), patterns=True)
    assert [found.words for found in next(match(grammar, ["at 9:30 pm GMT or so"]))] == [
        ["9:30", "pm", "GMT"]
    ]


def test_a_feature_grammar_is_spelled_out():
    grammar = read_grammar("S -> N[n=?n] V[n=?n]\nN[n=1] -> 'he'\nN[n=2] -> 'we'\nV[n=2] -> 'go'")
    assert automaton(grammar, "regex") == " ".join(next(generate(grammar))) == "we go"


def test_refusals(monkeypatch):
    assert "S embeds itself" in run("automaton", ROOT / "data/grammars/anbn.cfg", status=1).err
    assert "no file" in run("automaton", "time", "--regex", "a", status=2).err
    with pytest.raises(InputError, match="the limit is 500 arrows"):
        automaton(regex="a{600}", format="svg")
    with pytest.raises(InputError, match="would pass 1,000,000 characters"):
        automaton("time", "regex", start="Point")
    with pytest.raises(InputError, match="accepts nothing"):
        automaton(regex="(?!)", format="grammar")
    with pytest.raises(OptionError, match="give one of"):
        automaton("time", regex="a")


def test_a_grammar_of_characters_for_automaton_and_match(tmp_path):
    (path := tmp_path / "g.cfg").write_text("S → aS | bA\nA → bA | ε")
    assert run("automaton", path, "--characters", "--format", "regex").out == "a*b+\n"
    assert run("match", path, "--characters", "-o", stdin="xaabbyb\n").out == "aabb\nb\n"
