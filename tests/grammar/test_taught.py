"""`cnf --textbook`: the normal form of the slides, step by step."""

import re

import pytest

from handwritten_support import GRAMMARS, language, random_grammar, read
from in_process import call, written
from pcfg_tool.grammar.formats.writing import notation_text
from pcfg_tool.grammar.rules import Word
from pcfg_tool.grammar.transform.taught import textbook_stages

FISH = """
S -> NP VP | V NP | V PP | V S_V | people | fish | tanks
VP -> V NP | V PP | V VP_V | people | fish | tanks
S_V -> NP PP
VP_V -> NP PP
NP -> NP NP | NP PP | P NP | people | fish | tanks | rods | with
PP -> P NP | with
V -> people | fish | tanks
P -> with
"""


def test_the_answer_key():
    out, err, _ = call("cnf", "--textbook", "--trace", GRAMMARS / "fish-empty.cfg")
    assert out.count("->") == 29 and read(out) == read(FISH)
    titles = re.findall(r"(?m)^\d\. .*?(start|empty|unary|long|word|no sentence)", err)
    assert titles == ["start", "empty", "unary", "long", "word", "no sentence"]
    assert "may be empty: NP\n  - NP -> ε\n  + S -> VP\n" in err
    assert "    S -> NP VP | VP\n" in err and "S takes over the rules of VP, V\n" in err


@pytest.mark.parametrize(
    ("typed", "normal"),
    [
        ("S -> A A\nA -> a | ε", "S -> A A | a | ε\nA -> a"),
        ("S -> a S | ε", "S0 -> T_a S | a | ε\nS -> T_a S | a\nT_a -> a"),
        ("S -> ε", "S -> ε"),
        ("S -> 'a' | B | B 'b'", "S -> a"),
        ("S -> A A A A\nA -> a", "S -> A S_A\nS_A -> A S_A_A\nS_A_A -> A A\nA -> a"),
        (
            "S -> A A A [.25] | A A B [.75]\nA -> a [1]\nB -> b [1]",
            "S -> A S_A [1]\nS_A -> A A [.25] | A B [.75]\nA -> a [1]\nB -> b [1]",
        ),
    ],
)
def test_small_cases(tmp_path, typed, normal):
    out, err, _ = call("cnf", "--textbook", written(tmp_path, typed))
    assert (read(out), err) == (read(normal), "")


def test_labels_stay_as_they_are_typed(tmp_path):
    typed = "S(is) -> N' N' N' | ε\nN' -> 'n'"
    out = call("cnf", "--textbook", written(tmp_path, typed)).out
    assert "S(is) -> N' S(is)_N'\nS(is) -> ε\n" in out and len(read(out).productions()) == 4


@pytest.mark.parametrize("is_weighted", [True, False])
@pytest.mark.parametrize("seed", range(15))
def test_each_sentence_keeps_its_weight(seed, is_weighted):
    rules = read(random_grammar(seed, is_weighted)).productions()
    plus = float.__add__ if is_weighted else max
    *_, (_, normal, start, _) = textbook_stages(rules, "S")
    assert language(normal, start, 3, plus) == pytest.approx(language(rules, "S", 3, plus))
    for parent, row in normal:
        assert list(map(type, row)) in ([str, str], [Word]) or (parent, row) == (start, ())
        assert start not in row
    text = notation_text(normal, start, is_weighted, is_for_nltk=False)
    assert read(text).productions() == normal


def test_too_many_rules_are_refused_at_once(tmp_path):
    path = written(tmp_path, "S -> " + "A " * 40 + "\nA -> a | ε")
    assert "more than 100,000" in call("cnf", "--textbook", path, status=1).err
    assert call("cnf", path).out
