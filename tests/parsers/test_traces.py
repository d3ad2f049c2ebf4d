"""Traces as answer keys: the textbook's steps, CYK's cells, and lines that fit a terminal."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcswidth

import brute_force
import pcfg_tool as pcfg
from handwritten_support import (
    GRAMMARS,
    PARADIGMS,
    answer,
    parsers_of,
    random_grammar,
    read,
    sentences,
    workspace_of,
)
from pcfg_tool.parsers.base import NoParse, PastLimit
from pcfg_tool.parsers.plain import PlainGrammar
from pcfg_tool.parsers.traces.cells import cells
from pcfg_tool.parsers.traces.columns import wrapped
from support import run, terminal

FISH, FISHING = GRAMMARS / "fish.pcfg", "people fish tanks with rods"
BOOK, BOOKING = GRAMMARS / "book.cfg", "book that flight"


def trace(grammar, sentence, ask="parses", **options):
    """The lines, with single spaces. A string is a grammar's text."""
    lines = []
    grammar = read(grammar) if isinstance(grammar, str) else grammar
    parser = pcfg.load(grammar, trace=lines.append, **options)
    answer(lambda: getattr(parser, ask)(sentence), None)
    return [" ".join(line.split()) for line in lines]


def test_earley_starts_from_a_new_symbol_and_predicts_every_rule():
    grammar = "S -> NP VP\nNP -> 'she' | Det N | 'he'\nVP -> 'runs'\nDet -> 'a'\nN -> 'dog'"
    assert trace(grammar, "he runs", paradigm="earley", textbook=True) == [
        "Set 0: • he runs",
        "1 S' → • S [0,0] start",
        "2 S → • NP VP [0,0] predict from 1",
        "3 NP → • 'she' [0,0] predict from 2",
        "4 NP → • Det N [0,0] predict from 2",
        "5 NP → • 'he' [0,0] predict from 2",
        "6 Det → • 'a' [0,0] predict from 4",
        "Set 1: he • runs",
        "7 NP → 'he' • [0,1] scan from 5",
        "8 S → NP • VP [0,1] complete from 2, 7",
        "9 VP → • 'runs' [1,1] predict from 8",
        "Set 2: he runs •",
        "10 VP → 'runs' • [1,2] scan from 9",
        "11 S → NP VP • [0,2] complete from 8, 10",
        "12 S' → S • [0,2] complete from 1, 11",
    ]


def test_earleys_new_symbol_is_new_and_a_bracket_is_predicted_once():
    lines = trace("S -> S' | '('\nS' -> 'a'", "(", paradigm="earley", textbook=True)
    assert lines[1] == "1 S'' → • S [0,0] start"
    assert [line for line in lines if "• '('" in line] == ["3 S → • '(' [0,0] predict from 1"]


def test_top_down_tries_every_rule_in_order_and_says_why_it_backtracks():
    grammar = "S -> 'b' | A 'b' | X | 'a' | 'a' 'c' 'c' | 'a' E 'c'\nA -> 'a'\nE ->\nX -> Y"
    assert trace(grammar, "a c", paradigm="top-down", textbook=True)[2:] == [
        "expand S → 'b' 'b' | a c",
        "backtrack S | a c ('b' does not match 'a')",
        "expand S → A 'b' A 'b' | a c",
        "expand A → 'a' 'a' 'b' | a c",
        "match 'b' | c",
        "backtrack S | a c ('b' does not match 'c'; no rule is left for A)",
        "expand S → X X | a c",
        "expand X → Y Y | a c",
        "backtrack S | a c (Y has no rule; no rule is left for X)",
        "expand S → 'a' 'a' | a c",
        "match | c",
        "backtrack S | a c (no goal is left for 'c')",
        "expand S → 'a' 'c' 'c' 'a' 'c' 'c' | a c",
        "match 'c' 'c' | c",
        "match 'c' |",
        "backtrack S | a c ('c' does not match the end of the input)",
        "expand S → 'a' E 'c' 'a' E 'c' | a c",
        "match E 'c' | c",
        "expand E → ε 'c' | c",
        "match |",
        "accept |",
    ]


def test_shift_reduce_backtracks_only_when_nothing_is_left():
    lines = trace("S -> V 'it'\nN -> 'book'\nV -> 'book'", "book it", **textbook("shift-reduce"))
    assert lines[2:] == [
        "shift 'book' | it",
        "reduce N → 'book' N | it",
        "shift N 'it' |",
        "backtrack 'book' | it (no shift and no reduction is left; back to before N → 'book')",
        "reduce V → 'book' V | it",
        "shift V 'it' |",
        "reduce S → V 'it' S |",
        "accept S |",
    ]
    assert trace("S -> 'a' 'a'", "a", **textbook("shift-reduce"))[-1].startswith("stop")


def textbook(paradigm, **more):
    return {"paradigm": paradigm, "textbook": True, **more}


@pytest.mark.parametrize(
    ("paradigm", "grammar", "named"),
    [
        ("top-down", "S -> S 'a' | 'b' | 'a' 'a'", "left recursion of S → S 'a' never"),
        ("top-down", "S -> 'a' 'b' | S 'b'", "left recursion of S → S 'b' never"),
        ("top-down", "S -> A 'a'\nA -> S 'b' | 'a'", "of S → A 'a', A → S 'b' never"),
        ("top-down", "S -> E S 'a' | 'a'\nE ->", "of S → E S 'a' never"),
        ("shift-reduce", "S -> 'a' E 'a' 'b'\nE ->", "by E → ε never"),
        ("shift-reduce", "S -> A A\nA -> B | 'a'\nB -> A", "by B → A, A → B never"),
    ],
)
def test_a_runaway_names_its_rule(paradigm, grammar, named):
    with pytest.raises(PastLimit, match=f"after 200 steps .*{re.escape(named)}"):
        pcfg.load(read(grammar), **textbook(paradigm, max_steps=200)).parses("a a")


def test_a_runaway_has_a_line_of_bounded_length_for_each_step():
    arguments = "parse", FISH, "-p", "top-down", "--textbook"
    result = run(*arguments, "--trace", "--max-steps", 500, stdin=FISHING)
    _, *lines, message = result.err.splitlines()
    assert len(lines) == 500 and max(map(len, lines)) < 150 and "NOPARSE" in result.out
    assert "--max-steps" in message and "NP → NP NP" in message
    assert "after 100,000 steps" in run(*arguments, stdin=FISHING).err


def test_a_tree_that_comes_before_a_runaway_is_kept():
    parser = pcfg.load(read("S -> 'a' [0.5] | S 'a' [0.5]"), **textbook("top-down", max_steps=99))
    with pytest.warns(UserWarning, match="better trees may be missing.*left recursion"):
        assert str(parser.parses("a a")[0].tree) == "(S (S a) a)"


@pytest.mark.parametrize("paradigm", ["top-down", "shift-reduce"])
def test_the_textbook_finds_all_trees_where_it_ends(paradigm):
    compared = 0
    for seed in range(80):
        grammar = read(random_grammar(seed, weighted=False, empty=paradigm == "top-down"))
        ours = pcfg.load(grammar, **textbook(paradigm, max_steps=400))
        chart = pcfg.load(grammar)
        for words in sentences(3)[::3]:
            try:
                count = ours.count(words)
            except PastLimit:
                break
            assert count == chart.count(words)
            if count:
                compared += 1
                assert {*ours.parses(words, count)} == {*chart.parses(words, count)}
    assert compared > 10


def test_a_cell_has_rule_and_split_point_and_sums_or_counts():
    best, sums, counts = (
        " ".join(trace(FISH, FISHING, ask)) for ask in ("parses", "log_probability", "count")
    )
    assert "S 0.0008232 -> NP VP @1 " in best and "VP 0.002352 -> V NP PP @2,3 " in best
    assert "S 0.00107016 -> NP VP @1 " in sums and "-> V NP @2 (0.0007056)" in sums
    assert "S 2 -> NP VP @1 " in counts and "-> V NP PP @2,3 (1)" in counts
    assert "S 0.00107016" in run("parse", FISH, "--trace", "--probability", stdin=FISHING).err


def test_the_textbook_writes_out_each_product_and_the_losers():
    lines = trace(FISH, FISHING, textbook=True)
    assert "VP → V NP PP @2,3 0.4 · 0.6 · 0.14 · 0.07 = 0.002352 (new)" in lines
    assert "VP → V NP @2 0.6 · 0.6 · 0.00196 = 0.0007056 (worse)" in lines
    assert lines[lines.index("[2,4] tanks with") + 1] == "nothing"
    dropped = (
        "drop VP [1,5] by VP → V NP @2: 0.6 · 0.6 · 0.00196 = 0.0007056, no better than 0.002352"
    )
    assert dropped in trace(FISH, FISHING, **textbook("deductive"))


def values_in_cells(grammar, words, measure):
    task = PlainGrammar(grammar, workspace_of(grammar)).task(words)
    return {step.item: step.value for step in cells(task, measure) if step.action != "empty"}


@given(brute_force.grammars(), st.sampled_from(brute_force.SENTENCES))
def test_the_cells_hold_the_right_weights(grammar, words):
    best = {item: w for item, (w,) in brute_force.best_weights(grammar, words).items()}
    for measure, expected in ("best", best), ("sum", brute_force.total_weights(grammar, words)):
        own = {i: math.log(w) for i, w in expected.items() if i[0] in list(brute_force.LABELS)}
        assert values_in_cells(grammar, words, measure) == pytest.approx(own)


@pytest.mark.parametrize("seed", range(20))
def test_the_cells_hold_the_right_counts(seed):
    grammar = read(random_grammar(seed, weighted=False, empty=seed % 2))
    parser = parsers_of(grammar)["cyk"]
    for words in sentences(4)[::4]:
        counts = answer(lambda words=words: values_in_cells(grammar, words, "count"), {})
        expected = answer(lambda words=words: parser.count(words), 0)
        assert counts.get(("S", 0, len(words)), 0) == expected


def test_a_count_holds_the_ways_that_are_not_listed():
    counts = values_in_cells(read("S -> S S | 'a'"), ["a"] * 40, "count")
    assert counts["S", 0, 40] == 680425371729975800390


def test_a_beam_prunes_the_cells():
    assert "V 0.1 -> 'people'" in " ".join(trace(FISH, FISHING))
    assert "V 0.1 -> 'people'" not in " ".join(trace(FISH, FISHING, threshold_beam=0.3))


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_a_label_keeps_its_brackets(paradigm):
    grammar = pcfg.Grammar({("ROOT", ("S-LRB-naps-RRB-",)): 1}, {("S-LRB-naps-RRB-", "naps"): 1})
    text = " ".join(trace(grammar, "naps", paradigm=paradigm))
    assert "S(naps)" in text and "LRB" not in text


def test_a_long_trace_ends_with_a_warning_and_the_tree_stays():
    lines = []
    with pytest.warns(UserWarning, match="the trace ends after 5 steps"):
        assert pcfg.load(BOOK, paradigm="earley", trace=lines.append, max_steps=5).parses(BOOKING)
    assert len([line for line in lines if "->" in line]) == 5


def test_an_unknown_word_has_no_steps():
    with pytest.raises(NoParse, match="unknown word"):
        pcfg.load(BOOK, trace=pytest.fail, textbook=True).parses("book it")


@pytest.mark.parametrize("columns", [40, 80])
def test_a_trace_fits_the_terminal(columns):
    ways = [f"-p {paradigm} {more}" for paradigm in PARADIGMS for more in ("", "--textbook")]
    script = ""
    for way in [*ways[columns == 80 :: 2], "--probability"]:
        script += f"echo {FISHING} | pcfg_tool parse -q --trace --max-steps 90 {way} {FISH}"
        script += " >/dev/null; "
    screen = terminal(script, columns=columns).read()
    lines = [line for line in screen.splitlines() if "warning" not in line]
    assert len(lines) > 300 and max(map(wcswidth, lines)) <= columns
    assert any(line.startswith("+--") for line in lines) == (columns == 80)


@given(st.text("ab 日", max_size=40), st.integers(2, 20))
def test_wrapping_loses_nothing(text, columns):
    lines = wrapped(text, columns)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert max(map(wcswidth, lines)) <= columns


@pytest.mark.parametrize(
    ("command", "line"),
    [(f"parse {BOOK}", BOOKING), ("draw", "(S flight)"), ("read | pcfg_tool words", "(S flight)")],
)
def test_no_bar_runs_while_a_person_types(command, line):
    child = terminal(f"pcfg_tool {command}")
    child.expect_exact("from the terminal")
    child.delaybeforesend = 0.3
    for _ in range(3):
        child.sendline(line)
        child.expect("flight(?s:.*)flight")  # as typed, and in the answer
        assert "/s" not in child.before + child.after
    child.sendeof()
    assert "/s" not in child.read()


@pytest.mark.parametrize(
    ("grammar", "sentence", "option"),
    [("S -> 'a' | A\nA -> 'b'", "B", "ignore_case"), ("S → a | A\nA → b", "owl/b", "tagged")],
)
def test_the_textbook_spells_a_token_as_the_grammar_does(grammar, sentence, option):
    lines = trace(grammar, sentence, **textbook("earley", **{option: True}))
    assert [line.split()[4] for line in lines if "A → •" in line] == ["'b'"]


def test_the_textbook_keeps_to_a_given_tag():
    parser = pcfg.load(read("S -> N | V\nN -> 'a'\nV -> 'a'"), **textbook("top-down", tagged=True))
    assert [str(tree) for tree, _ in parser.parses("a/V", 2)] == ["(S (V a))"]


def test_a_large_grammar_lists_its_cells_with_rule_and_split(monkeypatch):
    monkeypatch.setattr("pcfg_tool.parsers.traces.traced.MOST_RULES", 2)
    grammar = "S -> S A [0.1] | A S [0.4] | A [0.5]\nA -> 'a' [0.9] | 'b' [0.1]"
    lines = trace(grammar, "a b a")
    assert lines[1] == "[1,2] b: S 0.05 -> A, A 0.1 -> 'b'"
    assert lines[3:] == [
        "[0,2] a b: S 0.018 -> A S @1",
        "[1,3] b a: S 0.018 -> A S @2",
        "[0,3] a b a: S 0.00648 -> A S @1",
    ]
    mirrored = grammar.replace("S A [0.1] | A S [0.4]", "S A [0.4] | A S [0.1]")
    assert trace(mirrored, "a b a")[-1] == "[0,3] a b a: S 0.00648 -> S A @2"
