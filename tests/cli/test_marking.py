"""`check --sentences` and `check --same-as`."""

import pytest

from handwritten_support import GRAMMARS, language, random_grammar, read
from in_process import call, written
from pcfg_tool.grammar.analysis import comparison
from pcfg_tool.grammar.transform.taught import textbook_stages

JUDGED = """# Imperatives
book that flight

* book flight
*book that book
book flight
book that trip
* book that trip
"""


def test_each_line_that_goes_the_wrong_way():
    lines = call("check", GRAMMARS / "book.cfg", "--sentences", "-", stdin=JUDGED, status=1).out
    starred, tree, stuck, why, unknown, word, totals = lines.splitlines()
    assert (starred, stuck) == ("stdin:5: *book that book", "stdin:6: book flight")
    assert tree.endswith("(S (VP (Verb book) (NP (Det that) (Nominal (Noun book)))))")
    assert "stuck at word 2" in why and unknown.startswith("stdin:7") and "'trip'" in word
    assert (
        totals
        == "3 of 6 right, 3 wrong: 1 of 3 good sentences parse, and 2 of 3 starred ones do not"
    )


@pytest.mark.parametrize(
    ("grammar", "flags", "right", "wrong"),
    [
        ("S → aSb | ε", "--characters", "aabb\nε\n*aab\n* ba", "*ε\n*\nabb"),
        ("S → (S) | #", "--characters", "#\n(#)\n*ε", "#)\nε"),
        ("S → a S | a", "--max-length 2", "a a", "a a a\n* a a a"),
        ("S -> N[F=?f] N[F=?f]\nN[F=a] -> a\nN[F=b] -> b", "", "a a\n* a b", "*b b\nb a\nc"),
        ("S -> N N 0\nN -> a -1", "--log-weights 2 -i N", "a", "a a"),
    ],
)
def test_sentences_of_any_grammar(tmp_path, grammar, flags, right, wrong):
    command = ("check", written(tmp_path, grammar), *flags.split(), "--sentences")
    assert ", 0 wrong" in call(*command, written(tmp_path, right, "right.txt")).out
    assert call(*command, "-", stdin=wrong, status=1).out.splitlines()[-1].startswith("0 of")


def test_no_sentences_are_no_success():
    assert "no sentences" in call("check", GRAMMARS / "book.cfg", "--sentences", "-", status=1).err


@pytest.mark.parametrize(
    ("one", "other", "verdict"),
    [
        ("S → aSb | ab", "S → aSb | aabb | ab", "they agree on all sentences up to length 30;"),
        ("S → SS | aSb | bSa | ε", "S → aSbS | bSaS | ε", "they agree on all sentences up to"),
        ("S → aS | a", "S → Sa | aa | a", "the same"),
        ("S → aSb | ab", "S → aSb | ε", "only b has: ε (the empty sentence)\n"),
        ("S → aS | ε", "S → aS | a", "only a has: ε (the empty sentence)\n"),
        ("S → aSb | ab", "S → aSb | SS | ab", "only b has: abab\n"),
        ("S → (S) | a", "S → (a) | a", "only a has: ((a))\n"),
        (
            "S → aS | a",
            f"S → {'|'.join('a' * n for n in range(1, 40))}",
            f"only a has: {'a' * 40}\n",
        ),
        ("S → aS 0.5 | a 0.5 | b 0.0", "S → aS | a", "the same"),
    ],
)
def test_two_grammars(tmp_path, monkeypatch, one, other, verdict):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, one, "a"), written(tmp_path, other, "b")
    status = int(verdict.startswith("only"))
    assert call("check", "--characters", "a", "--same-as", "b", status=status).out.startswith(
        verdict
    )


def test_the_limits_are_stated(monkeypatch):
    command = ("check", GRAMMARS / "english.pcfg", "--same-as", GRAMMARS / "english.pcfg")
    assert "up to length 3; " in call(*command, "--max-length", 3).out
    monkeypatch.setattr(comparison, "MOST_STEPS", 20_000)
    assert "(the limit is" in call(*command).out


@pytest.mark.parametrize("seed", range(30))
def test_the_difference_is_a_shortest_one(seed):
    one = read(random_grammar(seed, weighted=False)).productions()
    *_, (_, normal, start, _) = textbook_stages(one, "S")
    assert comparison.compare((one, "S"), (normal, start), 6) == (7, None, False)
    other = dict(list(one.items())[1:])
    first, second = (set(language(rules, "S", 4, max)) for rules in (one, other))
    found = comparison.compare((one, "S"), (other, "S"), 4)
    assert found.length == min(map(len, first ^ second), default=5)
    assert found.sentence is None or (found.is_in_first and tuple(found.sentence) in first - second)
