"""Surprisal, against lists of all sentences, closed forms, and the total of a sentence's trees."""

import math
from collections import Counter

import pytest

from handwritten_support import GRAMMARS, language, random_grammar, read, sentences
from pcfg_tool import Grammar, InputError, binarise, induce, load, read_trees, smooth, surprisal
from pcfg_tool.parsers.prefixes.corners import Corners
from support import ROOT, run

FINITE = [
    "S -> A B C [.7] | B [.3]\nA -> 'a' [.4] | [.6]\n"
    "B -> A A [.2] | 'b' C [.8]\nC -> A [.9] | 'b' [.1]",
    "S -> A A [.1] | A B [.2] | A C [.3] | A 'a' B [.4]\nA -> 'a' [.5] | 'b' B [.5]\n"
    "B -> 'b' [.3] | C [.7]\nC -> 'a' [.6] | B [.4]",
    "S -> ('a') B? 'b' [.6] | 'a' Dead [.1] | B B [.2]\n"
    "B -> 'a' [2] | 'b' 'b' [.5]\nX -> X X [9] | 'a' [1]",
]


def bits(grammar, words, **options):
    [rows] = surprisal(grammar, [words], **options)
    return [row.bits for row in rows]


def prefix_weights(grammar, strings):
    """For each string, the weight of it as a prefix and as a sentence."""
    for rows in surprisal(grammar, strings):
        yield 2 ** -sum(row.bits for row in rows[:-1]), 2 ** -sum(row.bits for row in rows)


@pytest.fixture(params=["doubles", "logarithms"])
def either_kernel(request, monkeypatch):
    if request.param == "logarithms":
        monkeypatch.setattr(Corners, "in_doubles", lambda _: None)


@pytest.mark.filterwarnings("ignore:.*not probabilities")
@pytest.mark.parametrize("text", FINITE)
def test_a_prefix_weighs_as_much_as_the_sentences_that_it_begins(text, either_kernel):
    grammar = read(text)
    rules = {rule: weight for rule, weight in grammar.productions().items() if rule[0] != "X"}
    listed, prefixes = language(rules, "S", 6), Counter()
    for words, weight in listed.items():
        prefixes.update({words[:end]: weight for end in range(1, len(words) + 1)})
    for words, found in zip(sentences(5), prefix_weights(grammar, sentences(5))):
        assert found == pytest.approx((prefixes[words], listed.get(words, 0)), rel=1e-8, abs=0)


@pytest.mark.filterwarnings("ignore:.*loses probability")
@pytest.mark.parametrize("seed", range(25))
def test_a_prefix_is_a_sentence_or_goes_on(seed, either_kernel):
    """In random grammars with left recursion, unary cycles and empty rules."""
    grammar = read(random_grammar(seed))
    listed = language(grammar.productions(), "S", 3)
    found = dict(zip(sentences(4), prefix_weights(grammar, sentences(4))))
    for words in sentences(3):
        prefix, whole = found[words]
        assert whole == pytest.approx(listed.get(words, 0), rel=1e-7, abs=0)
        assert prefix == pytest.approx(whole + sum(found[*words, w][0] for w in "ab"), rel=1e-7)


def test_closed_forms():
    assert bits(read("S -> S 'a' [.25] | 'b' [.75]"), "b a a") == pytest.approx(
        [0, 2, 2, 0.4150375]
    )
    critical = read("S -> S S [.5] | 'a' [.5]")
    assert bits(critical, "a a") == pytest.approx([0, 1, 2], abs=1e-5)


def test_weights_that_lie_far_apart():
    grammar = read(
        "S -> X [.5] | Y [.5]\nX -> 'a' X [.00001] | 'b' X [.98999] | 'c' [.01]\n"
        "Y -> 'a' Y [.9899] | 'b' Y [.0001] | 'c' [.01]"
    )
    words = ["a"] * 80 + ["b"] * 120 + ["c"]
    found = bits(grammar, words)
    assert found[-3] == pytest.approx(-math.log2(0.98999))
    assert sum(found) * math.log(2) == pytest.approx(-load(grammar).log_probability(words))
    with pytest.warns(match="weigh 1e-600"):
        tiny = bits(read("S -> A A [1e-200]\nA -> 'a' [1e-200]"), "a a")
    assert tiny == pytest.approx([600 * math.log2(10), 0, 0], abs=1e-9)


def test_bits_add_up_to_the_total_with_a_treebanks_grammar():
    trees = list(read_trees(ROOT / "data/sample.mrg"))
    grammar = induce(smooth(binarise(trees, 1, 2), 1))
    texts = [tree.words() for tree in trees[:9]] + ["The zebra chased a dog ."]
    parser = load(grammar, unknown="smooth")
    for words, rows in zip(texts, surprisal(grammar, texts, unknown="smooth", jobs=2)):
        total = -parser.log_probability(words) / math.log(2)
        assert sum(row.bits for row in rows) == pytest.approx(total) and total < math.inf


def test_the_parts():
    text = "S -> N [.5] | V [.25] | D [.25]\nN -> 'x' [.25] | 'n' [.75]\nV -> 'x' [.5] | 'v' [.5]"
    [[word, end]] = surprisal(read(text + "\nD -> 'd' [1]"), ["x"])
    assert word[1:] == pytest.approx((2, -math.log2(0.75), math.log2(3)))
    assert end == ("</s>", 0, 0, 0)


def test_grammars_that_are_no_distribution():
    with pytest.warns(match="loses probability.* weigh 0.6667"):
        assert bits(read("S -> S S [.6] | 'a' [.4]"), "a")[0] == pytest.approx(math.log2(1.5))
    with pytest.warns(match="the rules of S sum to 0.75"):
        assert bits(read("S -> 'a' [.5] | 'b' [.25]"), "a") == [1, 0]
    with pytest.warns(match="weigh 0;"):
        assert bits(read("S -> S 'a' [1]"), "a") == [math.inf] * 2
    chain = {(f"A{n}", (f"A{n + 1}",) * 2): 1.0 for n in range(300)} | {("A300", ("A0", "A0")): 1.0}
    for endless in (read("S -> S S | 'a'"), Grammar(chain, {("A300", "a"): 1.0}, "A0")):
        with pytest.raises(InputError, match="no finite weight"):
            bits(endless, "a")


def test_the_command(tmp_path):
    (tmp_path / "g").write_text("S -> '(' S [.5] | 'b' [.25] | 'b' 'b' [.25]")
    found = run("surprisal", "g", stdin="( b\n\nb ( b\nz\n(\n", cwd=tmp_path)
    assert found.out.replace("\t", " ").splitlines() == [
        *("1 1 ( 1.0", "1 2 b 1.0", "1 3 </s> 1.0"),
        *("3 1 b 1.0", "3 2 ( inf", "3 3 b inf", "3 4 </s> inf"),
        *("4 1 z inf", "4 2 </s> inf", "5 1 ( 1.0", "5 2 </s> inf"),
    ]
    for line, cause in zip(found.err.splitlines(), ["word 2", "unknown", "ends"], strict=True):
        assert cause in line
    found = run(
        "surprisal", "--header", "--parts", "--max-length=1", "g", stdin="b b", cwd=tmp_path
    )
    assert found.out.replace("\t", " ").splitlines() == [
        "sentence position word bits syntactic lexical",
        *("1 1 b 1.0 1.0 0.0", "1 2 b nan nan nan", "1 3 </s> nan nan nan"),
    ]
    assert run("surprisal", "--plot", "g", stdin="b", cwd=tmp_path).out == (
        "b      1.0 ██\n</s>   1.0 ██\n"
    )


def test_sentences_in_the_grammars_place():
    assert "go on stdin" in run("surprisal", ROOT / "data/sample.txt", status=1).err


def test_a_chart_past_its_limit_gives_nan():
    assert all(map(math.isnan, bits(read("S -> 'a' [1]"), "a", max_memory=300)))


@pytest.mark.parametrize(
    ("grammar", "cause"), [("english", "later words"), (GRAMMARS / "agreement.fcfg", "no weights")]
)
def test_what_gives_no_surprisal(grammar, cause):
    with pytest.raises(InputError, match=cause):
        bits(grammar, "a")


@pytest.mark.filterwarnings("error")
def test_english_is_led_down_the_garden_path_and_never_looks_ahead():
    sentence = "The students {}moved to the new school were happy ."
    texts = [sentence.format(""), sentence.format("who were "), "The students moved"]
    misled, guided, begun, odd = surprisal(None, [*texts, "’s the the Zxqv , ) of"])
    assert misled[-4].word == "were" and misled[-4].syntactic > guided[-4].syntactic + 3
    assert [row.bits for row in misled[:3]] == pytest.approx([row.bits for row in begun[:3]])
    assert all(0 < row.bits < math.inf for row in odd)
