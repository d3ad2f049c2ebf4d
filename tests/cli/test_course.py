"""The course's interface, and the textbook's answers through it."""

import hashlib
import json
import math
import os

import pytest

from support import ROOT, TOOL, run, shell

SAMPLE = ROOT / "data" / "sample.mrg"
CYCLE = (
    "ROOT -> X Y 1\nX -> A X .2\nX -> A .8\nY -> B Y .3\nY -> B .7\nA -> B .1\nB -> A .1\n",
    "A a .9\nB b .9\n",
)
FISH = (
    "ROOT -> NP VP 1\nVP -> V NP .6\nVP -> V NP PP .4\nNP -> NP NP .1\nNP -> NP PP .2\n"
    "NP -> N .7\nPP -> P NP 1\n",
    "N people .5\nN fish .2\nN tanks .2\nN rods .1\nV people .1\nV fish .6\nV tanks .3\nP with 1\n",
)
SUSHI = (
    "ROOT -> NP VP 1\nNP -> NP PP .5\nPP -> IN NP 1\nVP -> V NP .5\nVP -> VP PP .25\n"
    "VP -> MD V .25\n",
    "NP we .25\nNP sushi .125\nNP chopsticks .125\nIN with 1\nV eat 1\n",
)
MEAL = (
    "ROOT -> NP VP .8\nNP -> Det N .3\nVP -> V NP .2\n",
    "V includes .05\nDet the .4\nDet a .4\nN meal .01\nN flight .02\n",
)


@pytest.fixture
def files(tmp_path):
    def write(grammar):
        paths = [tmp_path / "g.rules", tmp_path / "g.lexicon"]
        for path, text in zip(paths, grammar):
            path.write_text(text)
        return paths

    return write


def test_induce_gives_relative_frequencies():
    trees = "(S (NP John) (VP (V hit) (NP (DET the) (N ball))))\n( NP (DET the ) (N ground))\n"
    assert run("induce", stdin=trees).out.splitlines() == [
        *["NP -> DET N 0.6666666666666666", "S -> NP VP 1", "VP -> V NP 1"],
        *["DET the 1", "N ball 0.5", "N ground 0.5", "NP John 0.3333333333333333", "V hit 1"],
        *["John", "ball", "ground", "hit", "the"],
    ]


def test_an_induced_grammar_parses_a_new_sentence(tmp_path):
    tree = "(S (NP (NN fruit) (NNS flies)) (VP (VBP like) (NP (NNS bananas))))"
    run("induce", "g", stdin=tree, cwd=tmp_path)
    found = run(
        "parse", "g.rules", "-i", "S", "g.lexicon", stdin="bananas like fruit flies", cwd=tmp_path
    )
    assert found.out == "(S (NP (NNS bananas)) (VP (VBP like) (NP (NN fruit) (NNS flies))))\n"


@pytest.mark.parametrize("search", ["", "-p deductive", "-a g.outside", "--fast", "-t 1e-9 -r 99"])
@pytest.mark.parametrize(
    ("grammar", "words", "weights", "total", "phrase"),
    [
        (CYCLE, "a b", [0.4536, 0.004536], 0.4536 / 0.99**2, "(ROOT (X (A a)) (Y (B b)))"),
        (FISH, "people fish tanks with rods", [8.232e-4, 2.4696e-4], 1.07016e-3, "fish) (NP (N"),
        (SUSHI, "we eat sushi with chopsticks", [1 / 1024, 1 / 2048], 3 / 2048, "(NP (NP sushi)"),
        (MEAL, "the flight includes a meal", [2.304e-8], 2.304e-8, "(VP (V includes)"),
    ],
)
def test_textbook_weights(files, tmp_path, grammar, words, weights, total, phrase, search):
    paths, options = files(grammar), search.split()
    if "-a" in options:
        run("outside", *paths, tmp_path / "g")
    found = run("parse", *paths, *options, "-k", 2, "--tsv", stdin=words, cwd=tmp_path).out
    lines, ranks, logs, trees = zip(*(line.split("\t") for line in found.splitlines()))
    assert (set(lines), ranks) == ({"1"}, ("1", "2")[: len(weights)])
    assert [math.exp(float(log)) for log in logs] == pytest.approx(weights, abs=0, rel=1e-9)
    assert phrase in trees[0]
    if not options:
        scores = run("score", *paths, stdin="\n".join(trees)).out.split()
        assert list(map(float, scores)) == pytest.approx(list(map(float, logs)))
        totals = run("parse", *paths, "--probability", stdin=f"{words}\nzzz\n").out.split()
        assert list(map(float, totals)) == pytest.approx([math.log(total), -math.inf])


def test_score_names_the_missing_rule(files):
    result = run("score", *files(CYCLE), stdin="(ROOT (Y (B b)))")
    assert result.out == "-inf\n" and "ROOT -> Y" in result.err


def test_outside_weights(files):
    found = dict(map(str.split, run("outside", *files(CYCLE)).out.splitlines()))
    expected = {"ROOT": 1, "X": 0.63, "Y": 0.72, "A": 0.504, "B": 0.504}
    assert {label: float(weight) for label, weight in found.items()} == pytest.approx(expected)
    assert found["ROOT"] == "1"


def test_best_first_search_refuses_what_would_mislead_it(files, tmp_path):
    run("outside", *files(FISH), tmp_path / "fish")
    other = run("parse", *files(CYCLE), "-a", tmp_path / "fish.outside", status=1)
    assert "another grammar" in other.err
    heavy = files(("ROOT -> A A 2\n", "A a 1\n"))
    assert "above 1" in run("parse", *heavy, "-p", "deductive", status=1).err


@pytest.mark.parametrize("paradigm", ["cyk", "deductive"])
def test_beams_drop_a_spans_lesser_items(files, paradigm):
    paths = files(("ROOT -> B C 1\nX -> A C 1\n", "A a 1\nB a 0.1\nC c 1\n"))
    for beam, has_tree in [("-r 1", False), ("-r 2", True), ("-t 0.2", False), ("-t 0.05", True)]:
        found = run("parse", *paths, "-p", paradigm, *beam.split(), stdin="a c").out
        assert found == ("(ROOT (B a) (C c))\n" if has_tree else "(NOPARSE a c)\n")


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (
            "-v 3",
            "(FRAG^<ROOT> (RB Not) (FRAG|<NP-TMP,.>^<ROOT> "
            "(NP-TMP^<FRAG,ROOT> (DT this) (NN year)) (. .)))",
        ),
        ("-h 1", "(FRAG (RB Not) (FRAG|<NP-TMP> (NP-TMP (DT this) (NN year)) (. .)))"),
        ("--horizontal 0", "(FRAG (RB Not) (FRAG|<> (NP-TMP (DT this) (NN year)) (. .)))"),
    ],
)
def test_binarise(options, expected):
    tree = "(ROOT (FRAG (RB Not) (NP-TMP (DT this) (NN year)) (. .)))\n"
    assert run("binarise", *options.split(), stdin=tree).out == f"(ROOT {expected})\n"


@pytest.mark.parametrize(("stage", "option"), [("unk", "-u"), ("smooth", "-s")])
def test_unknown_words_are_printed_as_given(tmp_path, stage, option):
    script = f"pcfg-{stage} -t 1 | pcfg_tool induce g; echo the frog | pcfg-parse {option} g"
    found = shell(script, "(ROOT (D the) (N stag)) (ROOT (D the) (N slug))", cwd=tmp_path)
    assert found.out == "(ROOT (D the) (N frog))\n"


def test_stages_shards_and_threads_give_the_same_bytes(tmp_path):
    script = f"""
        pcfg_tool induce < {SAMPLE} > whole
        pcfg-read {SAMPLE} | pcfg-count | pcfg-normalise | cmp - whole
        (tail -n +51 {SAMPLE} | pcfg-count; head -50 {SAMPLE} | pcfg-count) | pcfg-normalise | cmp - whole
        pcfg_tool induce g < {SAMPLE}; cat g.rules g.lexicon g.words | cmp - whole
        pcfg_tool compile g.rules g.lexicon > g.bin
        pcfg-words {SAMPLE} | pcfg-parse -j 1 g.rules g.lexicon > trees
        pcfg-words {SAMPLE} | pcfg-parse -j 4 g.bin | cmp - trees
        pcfg-count {SAMPLE} > counts
        head -50 {SAMPLE} | pcfg-unk -t 1 --counts counts | cmp - <(pcfg-unk -t 1 {SAMPLE} | head -50)
        grep -c '^(ROOT' trees
    """  # noqa: E501
    assert shell(script, cwd=tmp_path).out == "120\n"


def test_the_tool_runs_through_a_symlink(tmp_path):
    os.symlink(TOOL, tmp_path / "tool")
    os.symlink(ROOT / "bin" / "pcfg-words", tmp_path / "stage")
    os.symlink(ROOT / "bin", tmp_path / "stages")
    assert shell("stages/pcfg-parse | stages/pcfg-words", "Hello", cwd=tmp_path).out == "Hello\n"
    assert shell("./tool read | ./stage", "(A (B b) c)", cwd=tmp_path).out == "b c\n"


@pytest.mark.parametrize(
    "usage", ["unk", "unk -t x", "binarise -v 0", "parse -k 0 g", "parse -t 2 g"]
)
def test_bad_usage_exits_with_2(usage):
    assert run(*usage.split(), status=2).err


@pytest.mark.parametrize(
    ("command", "digest"),
    [
        ("binarise", "32a4c25ac54e6c4c"),
        ("binarise -h 2 -v 2", "19e0ae506e5fa4a5"),
        ("binarise -h 1 -v 3", "436ac279d78d6f94"),
        ("unk -t 1", "5f0f18685b1d9521"),
        ("smooth -t 1", "42c2100d3d50763d"),
    ],
)
def test_the_filters_on_gum(shared, command, digest):
    found = run(*command.split(), shared / "gum" / "train.mrg").out
    assert hashlib.sha256(found.encode()).hexdigest().startswith(digest)


def test_the_grammar_of_gum(shared, tmp_path):
    run("induce", tmp_path / "g", stdin=(shared / "gum" / "train.mrg").read_bytes())
    texts = [(tmp_path / f"g.{ending}").read_text() for ending in ("rules", "lexicon", "words")]
    assert [text.count("\n") for text in texts] == [10_808, 20_420, 17_954]
    assert "\nNP -> DT NN 0.11859309290174588\n" in texts[0]


def weights(text, column):
    return [float(line.split("\t")[column]) for line in text.splitlines()]


def test_the_course_sentences_get_their_best_weights(shared):
    course = shared / "course"
    found = run("parse", "--tsv", course / "grammar", stdin=(course / "sentences.txt").read_bytes())
    expected = weights((course / "best-weights.txt").read_text(), 0)
    assert weights(found.out, 2) == pytest.approx(expected, abs=1e-3)


def test_gum_from_treebank_to_f1(shared, tmp_path):
    gum = shared / "gum"
    script = f"""
        pcfg-binarise -h 2 -v 2 {gum}/train.mrg | pcfg-smooth -t 1 | pcfg_tool induce g
        pcfg-parse -s --tsv g.rules g.lexicon < {gum}/dev.txt > parses
        cut -f 4 parses | pcfg-debinarise | pcfg_tool eval --json {gum}/dev.mrg
    """
    assert json.loads(shell(script, cwd=tmp_path).out)["f1"] == pytest.approx(72.6, abs=0.2)
    sizes = [(tmp_path / f"g.{ending}").read_text().count("\n") for ending in ("rules", "lexicon")]
    assert sizes == [24_485, 12_033]
    found = weights((tmp_path / "parses").read_text(), 2)
    expected = weights((gum / "dev.h2v2.best-weights.txt").read_text(), 0)
    pairs = [pair for pair in zip(found, expected, strict=True) if pair[1] > -math.inf]
    assert len(pairs) == len(found) - 7  # those seven need a shorter signature
    assert max(abs(ours - theirs) for ours, theirs in pairs) < 1e-3
