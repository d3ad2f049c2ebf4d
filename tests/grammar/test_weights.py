"""Scores that add up, plain probabilities, products written out, and rules with counts."""

import math
from decimal import Decimal

import pytest

import pcfg_tool as pcfg
from in_process import call, written
from pcfg_tool.grammar.conventions import show_weight
from support import ROOT

pytestmark = pytest.mark.filterwarnings("error")
FISH = ROOT / "data" / "grammars" / "fish.pcfg"
FISH_TREE = "(S (NP (N people)) (VP (V fish) (NP (N tanks)) (PP (P with) (NP (N rods)))))"
ROWS = [
    *[("S", "NP VP", 0), ("NP", "NP PP", -1), ("NP", "we", -2), ("NP", "sushi", -3)],
    *[("NP", "chopsticks", -3), ("PP", "IN NP", 0), ("IN", "with", 0), ("VP", "V NP", -1)],
    *[("VP", "VP PP", -2), ("V", "eat", 0)],
]
SCORES = "\n".join("{} → {} {}".format(*row) for row in ROWS)
SUSHI_TREE = "(S (NP we) (VP (V eat) (NP (NP sushi) (PP (IN with) (NP chopsticks)))))"


@pytest.mark.parametrize("minus", "-−–")
@pytest.mark.parametrize(
    "shape",
    [
        *("{} → {} {}", "{}→{}\t{:.1f}", "{} → {} [{}]", "{} → {} ({})", "{} → {} # {}"),
        *("{} → {}, {}", "{2} {0} → {1}", "{2}\t{0}\t{1}", "score({} → {}) = {}"),
        *("{} → {} {:+} // a note", "r{2}x {0} → {1} {2}"),
    ],
)
def test_scores_wherever_they_stand(shape, minus):
    text = "\n".join(shape.format(*row) for row in ROWS).replace("r-", "r").replace("-", minus)
    grammar = pcfg.read_grammar(text, log_weights=2)
    assert sorted(grammar.productions().values()) == sorted(2.0**score for _, _, score in ROWS)
    assert list(pcfg.score(grammar, [pcfg.read_tree(SUSHI_TREE)], log_weights=2)) == [-10]
    with pytest.raises(pcfg.InputError, match=r"text:2: .*-1 is negative.*log_weights=2"):
        pcfg.read_grammar(text.replace("+", ""))


@pytest.mark.parametrize(
    ("base", "number"), [("2", 2), ("e", math.e), (10, 10), ("1/2", 0.5), ("1/e", 1 / math.e)]
)
def test_bases(base, number):
    grammar = pcfg.read_grammar("S -> a 1 | b 2 | c 3", log_weights=base)
    assert list(grammar.lexicon.values()) == pytest.approx([number, number**2, number**3])


@pytest.mark.parametrize("base", ["1", "0", "two", "1/0", "nan", "inf"])
def test_a_bad_base(base):
    assert "such as 2, e or 10" in call("info", "--log-weights", base, FISH, status=2).err


def test_every_command_reads_and_prints_scores(tmp_path):
    path, two = written(tmp_path, SCORES), ("--log-weights", 2)
    assert "g.txt:2: " in (error := call("check", path, status=1).err) and "--log-weights" in error
    assert call("score", *two, path, stdin=SUSHI_TREE).out == "-10\n"
    assert call("score", *two, "--linear", path, stdin=SUSHI_TREE).out == "0.0009765625\n"
    explained = call("score", *two, "--explain", path, stdin=SUSHI_TREE).out
    assert explained == "0 + (-2) + (-1) + 0 + (-1) + (-3) + 0 + 0 + (-3) = -10\n"
    assert call("generate", *two, "--all", "-n", 1, path).out == "-5\twe eat we\n"
    assert next(pcfg.generate(path, all=True, log_weights=2)) == (["we", "eat", "we"], -5)
    assert "VP together score -0.4150375, not 0" in call("check", *two, path, status=1).out
    normal = call("cnf", *two, path).out
    assert "VP -> VP PP [-2]\n" in normal
    assert pcfg.read_grammar(normal, log_weights=2) == pcfg.read_grammar(SCORES, log_weights=2)
    assert "NP -> 'we' [-2]\n" in call("export", *two, path).out
    assert "NP -> 'we' [0.25]\n" in call("export", *two, "--linear", path).out
    call("export", *two, path, tmp_path / "pair")
    assert call("score", *two, tmp_path / "pair", stdin=SUSHI_TREE).out == "-10\n"
    call("outside", *two, path, tmp_path / "g")
    assert "NP -3\n" in (tmp_path / "g.outside").read_text()
    sentence, astar = "we eat sushi with chopsticks", ("-a", tmp_path / "g.outside")
    assert call("parse", *two, *astar, "--tsv", path, stdin=sentence).out.split()[2] == "-10"
    call("compile", *two, path, "-o", tmp_path / "g.bin")
    assert call("score", *two, tmp_path / "g.bin", stdin=SUSHI_TREE).out == "-10\n"


def test_rules_and_lexicon_may_hold_scores(tmp_path):
    rules = written(tmp_path, "ROOT -> A A 1\nROOT -> A -inf\n", "g.rules")
    lexicon = written(tmp_path, "A a 2\n", "g.lexicon")
    tree = "(ROOT (A a) (A a))"
    assert call("score", "--log-weights", 10, rules, lexicon, stdin=tree).out == "5\n"
    assert "--log-weights" in call("score", rules, lexicon, stdin=tree, status=1).err


def test_the_weight_itself_and_its_product():
    product = "1 · 0.7 · 0.5 · 0.4 · 0.6 · 0.7 · 0.2 · 1 · 1 · 0.7 · 0.1 = 0.0008232"
    assert call("score", "--linear", FISH, stdin=FISH_TREE).out == "0.0008232\n"
    assert call("score", "--explain", FISH, stdin=FISH_TREE).out == product + "\n"
    trees = [pcfg.read_tree(FISH_TREE)]
    assert list(pcfg.score(FISH, trees, linear=True)) == [0.0008232]
    assert list(pcfg.score(FISH, trees, explain=True)) == [product]
    lacking = call("score", "--explain", FISH, stdin="(NP (V fish))")
    assert lacking.out == "0 · 0.6 = 0\n" and "lacks the rule NP -> V" in lacking.err


@pytest.mark.parametrize("weight", ["2.5e-412", "1e-400", "9.99e+500", "1e-300", "0.25"])
def test_a_weight_past_doubles_prints(weight):
    assert show_weight(float(Decimal(weight).ln()), linear=True) == weight


@pytest.mark.parametrize("paradigm", ["cyk", "deductive", "earley", "top-down", "shift-reduce"])
def test_a_weight_past_doubles_is_kept(paradigm):
    with pytest.warns(match=r"text:\d: the weight (1e-400|2.5e-1012) is past"):
        grammar = pcfg.read_grammar("S -> A A [1e-400] | 'c' [1]\nA -> 'a' [25e-1013] | 'b' [1]")
    parser = pcfg.load(grammar, paradigm=paradigm)
    [(tree, log_weight)] = parser.parses("a b")
    assert str(tree) == "(S (A a) (A b))"
    assert log_weight == pytest.approx(float(Decimal("2.5e-1412").ln()))
    assert pcfg.load(grammar).log_probability("a b") == pytest.approx(log_weight)
    assert list(pcfg.score(grammar, [tree], linear=True)) == [Decimal("2.5e-1412")]


def test_such_weights_in_other_files_and_commands(tmp_path):
    rules = written(tmp_path, "ROOT -> B 1\nROOT -> A 1e-400\n", "g.rules")
    lexicon = written(tmp_path, "A a 1\n", "g.lexicon")
    result = call("score", "--linear", rules, lexicon, stdin="(ROOT (A a))")
    assert result.out == "1e-400\n" and "g.rules:2: the weight 1e-400" in result.err
    assert "too small for a double" in call("cnf", rules, lexicon, status=1).err
    scores = written(tmp_path, "S -> a -5000 | b 3000")
    assert call("score", "--log-weights", 2, scores, stdin="(S a) (S b)").out == "-5000\n3000\n"
    with pytest.raises(pcfg.InputError, match="text:1: a weight must lie between"):
        pcfg.read_grammar("S -> 'a' [1e-99999999]")


@pytest.mark.parametrize(
    "counts",
    [
        *("NP → DET N # 2\nNP → John # 1", "NP -> DET N 2 | John 1", "NP → DET N (4)\n → John (2)"),
        *("      2 NP -> DET N\n      1 NP -> John", "NP → DET N\nNP → John\nNP → DET N"),
        *("NP → DET N # 1\nNP → John # 1\nNP → DET N # 1", "NP → DET N: 2,000\nNP → John: 1,000"),
        *("count(NP → DET N) = 2\ncount(NP → John) = 1", "NP -> DET N [2] | 'John' [1] | 'x' [0]"),
        *("NP → DET N # 2 | John # 1", "# Counts\nNP → DET N # 2 times\nNP → John #1 time"),
        "NP → DET N # 1\nNP → John # 2\nNP → DET N # 3",
    ],
)
def test_rules_with_counts(counts):
    assert call("normalise", stdin=counts) == (
        f"NP -> DET N {2 / 3}\nNP John {1 / 3}\nJohn\n",
        "",
        0,
    )


def test_counts_that_are_not_found_get_a_warning():
    assert "no rule has a count" in call("normalise", stdin="S → a (twice)\nS → b").err


@pytest.mark.parametrize("score", ["[-inf]", "−∞", "-inf"])
def test_the_score_of_a_rule_that_is_off(score):
    other = "[0]" if "[" in score else "0"
    grammar = pcfg.read_grammar(f"S → a {score} | b {other}", log_weights=2)
    assert grammar.lexicon == {("S", "a"): 0, ("S", "b"): 1}


def test_counts_that_rules_and_lexicon_cannot_hold(tmp_path):
    counts = "S → a S b # 3\nS → ε # 1"
    assert call("normalise", stdin=counts).out == "%start S\nS -> 'a' S 'b' [0.75]\nS -> [0.25]\n"
    assert "g.pcfg" in call("normalise", tmp_path / "g", stdin=counts).err
    assert pcfg.load(tmp_path / "g.pcfg").log_probability("a b") == pytest.approx(math.log(3 / 16))
    assert "S -> [-2]" in call("normalise", "--log-weights", 2, stdin=counts).out


@pytest.mark.parametrize(
    ("counts", "cause"),
    [
        ("S → a # 2\nS → b", "stdin:2: a rule has no number"),
        ("S → a # 2\nS → b # -1", "stdin:2: the count -1 is negative"),
        ("S → a # 0", "every count is 0"),
        ("(S (N a))", "put `pcfg_tool count` before"),
    ],
)
def test_bad_counts(counts, cause):
    assert cause in call("normalise", stdin=counts, status=1).err


@pytest.mark.parametrize("name", ["g", "g.txt", "g.pcfg", "g.rules"])
@pytest.mark.parametrize(
    "tree",
    [
        "(S (NP (NN fruit) (NNS flies)) (VP (VBP like) (NP (NNS bananas))))",
        "(ROOT (S|<A,B> (# #) ('' \") (A[x=1] |) (CD 0.5) (SYM ->) (S (X //))))",
        "(A (S (N 1) (S (N 2))))",
        "(N dog)",
    ],
)
def test_what_induce_prints_is_a_grammar(tmp_path, tree, name):
    path = written(tmp_path, call("induce", stdin=tree).out, name)
    assert call("parse", path, stdin=" ".join(pcfg.read_tree(tree).words())) == (tree + "\n", "", 0)
    assert float(call("score", path, written(tmp_path, tree, "trees")).out) > -3


def test_a_fault_in_such_a_file_has_its_line(tmp_path):
    path = written(tmp_path, "S -> N 1\nN a 0.5\nN b\nN c 0.5\na\nc\n")
    assert "g.txt:3: expected a lexicon line" in call("info", path, status=1).err
