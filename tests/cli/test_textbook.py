"""Classroom cases with known answers, through the command line."""

import math
import re

import nltk
import pytest

from handwritten_support import GRAMMARS, PARADIGMS
from support import run, shell

BOOK = "(S (VP (Verb book) (NP (Det that) (Nominal (Noun flight)))))\n"
SHIPPED = sorted(path.name for path in GRAMMARS.glob("*cfg") if "# Try: " in path.read_text())


def parse(name, text, *options):
    return run("parse", *options, GRAMMARS / name, stdin=text)


def weights(name, text, *options):
    lines = parse(name, text, "--tsv", *options).out.splitlines()
    return [math.exp(float(line.split("\t")[2])) for line in lines]


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_grammar_parses_its_example_and_loads_in_nltk(name):
    text = (GRAMMARS / name).read_text()
    assert parse(name, re.search("# Try: (.*)", text)[1]).err == ""
    if name.endswith("fcfg"):
        nltk.grammar.FeatureGrammar.fromstring(text)
    elif name != "meal.pcfg":  # NLTK refuses sums below 1
        (nltk.PCFG if name.endswith("pcfg") else nltk.CFG).fromstring(text)


@pytest.mark.parametrize("paradigm", PARADIGMS)
def test_known_trees_and_weights(paradigm):
    choice = ("-p", paradigm, "--all")
    assert parse("book.cfg", "book that flight", *choice).out == BOOK
    assert (
        parse("arithmetic.cfg", "( 1 + 2 )", *choice).out == "(E -LRB- (E (E 1) + (E 2)) -RRB-)\n"
    )
    fish = weights("fish.pcfg", "people fish tanks with rods", *choice)
    assert fish == pytest.approx([0.0008232, 0.00024696])
    sushi = weights("sushi.pcfg", "we eat sushi with chopsticks", *choice)
    assert sushi == pytest.approx([1 / 1024, 1 / 2048])
    assert weights("cycle.pcfg", "a b", "-p", paradigm) == pytest.approx([0.4536])


def test_totals_and_counts():
    total = parse("cycle.pcfg", "a b", "--probability", "-p", "top-down").out
    assert math.exp(float(total)) == pytest.approx(0.4536 / 0.99**2)
    assert weights("meal.pcfg", "the flight includes a meal") == pytest.approx([2.304e-8])
    for paradigm in ("cyk", "earley"):
        counts = parse("catalan.cfg", "a " * 40 + "\nb\n", "--count", "-p", paradigm)
        assert counts.out == "680425371729975800390\n0\n"
    assert parse("fish-empty.cfg", "fish", "--count").out == "inf\n"


def test_all_streams_endless_trees():
    script = f"echo a b | pcfg_tool parse --all -p earley {GRAMMARS}/cycle.pcfg | head -n 50"
    assert len(set(shell(script, status=None).out.splitlines())) == 50


def test_the_six_sentences():
    assert run("generate", "--all", GRAMMARS / "president.pcfg").out.splitlines() == [
        "0.36\tsupport president",
        "0.24\thate president",
        "0.192\tthe president support",
        "0.128\tthe president hate",
        "0.048\ta president support",
        "0.032\ta president hate",
    ]


def test_normal_forms(tmp_path):
    script = f"pcfg_tool cnf {GRAMMARS}/anbn.cfg | pcfg_tool generate --all --max-length 6 -"
    assert shell(f"{script} | cut -f 2").out == "a b\na a b b\na a a b b b\n"
    converted = run("cnf", "--trace", GRAMMARS / "fish-empty.cfg")
    assert "4. Remove the empty rules\n  - NP ->\n  + S -> VP\n" in converted.err
    assert "S -> 'fish'\n" in converted.out


def test_agreement():
    good = ["the sheep sleep", "the sheep sleeps", "who does she like", "they are chasing him"]
    bad = ["this dogs sleep", "her sleeps", "who does she like him", "she likes", "he can sleeps"]
    result = parse("agreement.fcfg", "\n".join(good + bad), "--count")
    assert result.out.split() == ["1"] * len(good) + ["0"] * len(bad)
    script = f"pcfg_tool parse {GRAMMARS}/agreement.fcfg | pcfg_tool binarise | pcfg_tool words"
    assert shell(script, stdin="she sees him").out == "she sees him\n"


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("feat0.fcfg", "Kim likes children", "Kim like children"),
        ("feat1.fcfg", "who do you claim that you like", "you claim that you like"),
        ("german.fcfg", "ich folge den Katzen", "ich folge den Katze"),
        ("np.fcfg", "these girls", "these girl"),
    ],
)
def test_nltks_feature_grammars(shared, name, good, bad):
    assert (
        run("parse", "--count", shared / "grammars" / name, stdin=f"{good}\n{bad}").out == "1\n0\n"
    )


@pytest.mark.parametrize("paradigm", ["cyk", "earley"])
def test_the_published_counts_of_atis(shared, paradigm):
    lines = (shared / "grammars/atis_sentences.txt").read_text("latin-1").splitlines()
    counts, texts = zip(*(line.split(" : ") for line in lines if line[:1].isdigit()))
    command = ("parse", "--count", "-p", paradigm, shared / "grammars/atis.cfg")
    assert len(counts) == 98
    assert tuple(run(*command, stdin="\n".join(texts)).out.split()) == counts


@pytest.mark.parametrize(
    ("paradigm", "steps"),
    [
        (
            "cyk",
            [
                "book that flight",
                "| [0,1] | [0,2] | [0,3] |",
                "| Noun -> 'book' | | VP -> Verb NP @1 |",
                "| Nominal -> Noun |",
            ],
        ),
        (
            "deductive",
            ["add NP [1,3] 1 by NP -> Det Nominal", "take S [0,3] 1 0 left on the agenda"],
        ),
        (
            "earley",
            [
                "S -> • VP [0,0] predict",
                "Set 1: book • that flight",
                "Verb -> 'book' • [0,1] scan",
                "S -> VP • [0,3] complete",
            ],
        ),
        (
            "top-down",
            ["expand S -> VP VP | book that flight", "match NP | that flight", "accept |"],
        ),
        (
            "shift-reduce",
            [
                "reduce Noun -> 'book' Noun | that flight",
                "backtrack 'book' | that flight",
                "reduce Verb -> 'book' Verb | that flight",
                "accept S |",
            ],
        ),
    ],
)
def test_traces(paradigm, steps):
    result = parse("book.cfg", "book that flight", "--trace", "-p", paradigm)
    assert result.out == BOOK
    lines = [" ".join(line.split()) for line in result.err.splitlines()]
    assert [line for line in lines if line in steps] == steps


def test_the_triangle_shows_what_no_tree_holds():
    assert (
        "| VP 0.0084 -> V NP @1 "
        in parse("fish.pcfg", "people fish tanks with rods", "--trace").err
    )


def test_a_sentence_with_no_tree_gets_help():
    text = "book flight\nbook that\nbook that flight that\nbook that fligt\n"
    assert [line.rpartition("; ")[2] for line in parse("book.cfg", text).err.splitlines()] == [
        "stuck at word 2, 'flight': expected Det ('that')",
        "stuck at the end, after 'that': expected Noun ('book', 'flight')",
        "stuck at word 4, 'that': expected Noun ('book', 'flight') or the end",
        "stuck at word 3, 'fligt': expected Noun ('book', 'flight')",
    ]
    assert parse("book.cfg", text, "--quiet").err == ""
    assert "'the dogs' + VP[" in parse("agreement.fcfg", "the dogs sleeps").err
