"""Weights as a lecture writes them, and sentences of characters, in `parse` and in Python."""

import json
import math
import pickle
from decimal import Decimal

import pytest

import pcfg_tool as pcfg
from support import ROOT, run

FISH = ROOT / "data/grammars/fish.pcfg"
SCORES = """S → NP VP 0
NP → NP PP -1
NP → we -2
NP → sushi −3
NP → chopsticks -3
PP → IN NP 0
IN → with 0
VP → V NP -1
VP → VP PP -2
V → eat 0
"""
SUSHI = "we eat sushi with chopsticks"


@pytest.fixture
def grammar(tmp_path):
    def saved(text):
        (tmp_path / "g.pcfg").write_text(text)
        return tmp_path / "g.pcfg"

    return saved


def column(out):
    return [line.split("\t")[2] for line in out.splitlines()]


def test_scores_that_add_up(grammar):
    parse = ("parse", grammar(SCORES), "--log-weights", "2")
    assert column(run(*parse, "--all", "--tsv", stdin=f"{SUSHI}\nwe").out) == ["-10", "-11", "-inf"]
    assert float(run(*parse, "--probability", stdin=SUSHI).out) == pytest.approx(-9.415, abs=1e-3)
    line = json.loads(run(*parse, "--json", "--linear", stdin=SUSHI).out)
    assert (line["log_weight"], line["weight"]) == (-10, 2**-10)


def test_python_has_the_base_too_and_keeps_it_in_a_pickle(grammar):
    parser = pickle.loads(pickle.dumps(pcfg.load(grammar(SCORES), log_weights=2)))
    assert [parse.log_weight for parse in parser.parses(SUSHI, 5)] == [-10, -11]
    assert parser.log_probability(SUSHI) == pytest.approx(math.log2(2**-10 + 2**-11))
    assert next(pcfg.parse_text(parser, SUSHI)).log_weight == -10


def test_linear_prints_the_weight_itself():
    sentences = "people fish tanks with rods\nwith\n"
    assert run("parse", FISH, "--linear", "--probability", stdin=sentences).out == "0.00107016\n0\n"
    assert column(run("parse", FISH, "--linear", "--tsv", "-k2", stdin=sentences).out) == [
        "0.0008232",
        "0.00024696",
        "0",
    ]
    assert "--tsv" in run("parse", FISH, "--linear", status=2).err


def test_a_weight_below_the_range_of_doubles(grammar):
    rules = grammar("S -> A A [0.25]\nA -> 'a' [1e-205] | 'b' [1e-206]")
    assert run("parse", rules, "--linear", "--probability", stdin="a b").out == "2.5e-412\n"
    line = run("parse", rules, "--linear", "--json", stdin="a b").out
    assert json.loads(line, parse_float=Decimal)["weight"] == Decimal("2.5e-412")


def test_characters(grammar):
    rules, tree = grammar("S → aSb | ab"), "(S a (S a b) b)"
    assert (
        run("parse", rules, "--characters", stdin="aabb\na abb\n\naab\n").out
        == f"{tree}\n{tree}\n\n(NOPARSE a a b)\n"
    )
    parser = pickle.loads(pickle.dumps(pcfg.load(rules, characters=True)))
    assert str(parser.parses("aabb")[0].tree) == tree and parser.count(list("aaabbb")) == 1
    _, second = pcfg.parse_text(parser, "ab\n aa bb\n")
    assert [(word.start, word.end) for word in second.tokens] == [(4, 5), (5, 6), (7, 8), (8, 9)]
    assert "--characters" in run("parse", rules, "--characters", "--raw", status=2).err


def test_brackets_as_characters_are_no_tree_and_have_a_surprisal(grammar):
    rules = grammar("S -> '(' S S ')' [0.25] | 'A' [0.75]")
    assert run("parse", rules, "--characters", "--count", stdin="(A (A A))").out == "1\n"
    (rows,) = pcfg.surprisal(rules, ["(AA)"], characters=True)
    assert (
        column(run("surprisal", rules, "--characters", stdin="(AA)").out)
        == [row.word for row in rows]
        == [*"(AA)", "</s>"]
    )
    assert rows[0].bits == pytest.approx(2)


def test_a_word_that_is_made_of_the_grammars_characters_names_the_option():
    with pytest.raises(pcfg.NoParse, match="characters=True"):
        pcfg.load(pcfg.read_grammar("S -> a S b | a b")).parses("aabb")
    with pytest.raises(pcfg.NoParse, match="no rule for it"):
        pcfg.load(pcfg.read_grammar("S -> a dog")).parses("aa dog")


def test_hints_show_brackets_as_typed_and_say_whether_the_empty_sentence_is_derived(grammar):
    said = run("parse", grammar("S → (S)S | ε"), "--characters", stdin="ε\n)").err
    assert "S derives that" in said and "word 1, ')': expected '('" in said
    assert "does not derive" in run("parse", grammar("S → a"), stdin="ε").err
