"""What best-first search and Earley's must do besides finding the best tree: in which order, and
how little."""

import math
import random
from array import array

import pytest

from pcfg_tool.files.source import Source
from pcfg_tool.grammar.counts import induce
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.chart.astar import AStar
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.deductive import Deductive
from pcfg_tool.parsers.chart.deductive_kernel import Searcher
from pcfg_tool.parsers.chart.earley import Earley
from pcfg_tool.parsers.chart.forest_kernel import Forest
from pcfg_tool.parsers.chart.outside import outside_text, read_estimates
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.projection import coarsened
from pcfg_tool.parsers.chart.viterbi_outside_kernel import fill_outside
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.sentences import sentence
from support import ROOT

KEEPS_ALL = Beam(1e-300)  # any beam makes the search find also the items that no tree can hold


def grammar(text, words="abcdxy"):
    """From `A B C 0.5, ...`. Each letter is a word, and its capital its tag."""
    rules = {
        (rule[0], tuple(rule[1:-1])): float(rule[-1]) for rule in map(str.split, text.split(","))
    }
    return Prepared(tabulate(Grammar(rules, {(word.upper(), word): 1 for word in words}, "S")))


def a_star(prepared):
    return AStar(prepared, read_estimates(prepared, Source.of_text(outside_text(prepared))))


def filled(prepared, search, words, exhaustive=False, limit=1 << 28):
    chart = Chart(prepared.index, limit)
    return chart, search.fill(chart, list(map(prepared.tables.tags, words)), exhaustive)


def best(prepared, search, words):
    return filled(prepared, search, words)[0].score(prepared.root, 0, len(words))


def items(prepared, chart, length):
    spans = [(start, end) for end in range(length + 1) for start in range(end)]
    symbols = prepared.tables.symbols().items()
    scores = {(label, *span): chart.score(at, *span) for label, at in symbols for span in spans}
    return {item: score for item, score in scores.items() if score > -math.inf}


@pytest.fixture(scope="module")
def treebank():
    """The sample's grammar, in which sentences may follow each other, and its sentences."""
    trees = list(TreeReader(Source(ROOT / "data" / "sample.mrg")))
    learned = induce(trees)
    rules = learned.rules | {("ROOT", ("ROOT", "ROOT")): 0.1}
    return Prepared(tabulate(Grammar(rules, learned.lexicon))), list(map(sentence, trees))


@pytest.mark.parametrize("weight", [0.9, 0.999, 1e-30], ids=["spread", "crowded", "far down"])
def test_items_leave_the_agenda_best_first_and_once(weight):
    labels = ["S", *(f"N{number}" for number in range(12))]
    rules = [
        f"{parent} {left} {labels[(at * 5 + step) % 13]} "
        + str(weight ** (1 + (at * 7 + step * 3) % 11 / 3))
        for at, parent in enumerate(labels)
        for step, left in enumerate(["A", labels[at - 1], labels[at - 4]])
    ]
    rules += [f"{label} A {weight ** (1 + at / 5)}" for at, label in enumerate(labels)]
    prepared, words = grammar(",".join(rules)), "a" * 20
    exact = items(prepared, filled(prepared, Cyk(prepared), words)[0], len(words))
    search, goal = Deductive(prepared, Beam(rank=1000)), exact["S", 0, len(words)]
    chart, taken = filled(prepared, search, words, exhaustive=True)
    assert items(prepared, chart, len(words)) == pytest.approx(exact, rel=1e-5)
    assert taken == len(exact)
    at_least, at_most = (sum(w > goal * by for w in exact.values()) for by in (0.99999, 1.00001))
    assert at_least < filled(prepared, search, words)[1] <= at_most < len(exact)


@pytest.mark.parametrize("seed", range(5))
def test_the_order_is_exact_also_among_nearly_equal_weights(seed):
    """The Ps are queued before their turn, and the Qs while the Ps are being taken."""
    draw, rules, weights = random.Random(seed), [], []
    for at in range(150):
        first, second = draw.uniform(0.35, 0.36), draw.uniform(0.99, 1)
        rules += [f"P{at} A {first}", f"Q{at} P{at} {second}"]
        weights += [first, first * second]
    prepared = grammar(",".join([*rules, "S A 0.354"]))
    better = sum(weight > 0.354 for weight in weights)
    assert filled(prepared, Deductive(prepared), "a")[1] == better + len("AS")


def test_a_join_that_costs_next_to_nothing_does_not_wait_for_its_batch():
    prepared = grammar("P B 0.5, Q A P 0.999, S Q 0.999, S A B 0.498")
    assert best(prepared, Deductive(prepared), "ab") == pytest.approx(math.log(0.5 * 0.999**2))


def test_sentences_of_more_than_64_words_get_cyks_weights(treebank):
    prepared, sentences = treebank
    searches = [Deductive(prepared), a_star(prepared), Earley(prepared)]
    for first in range(0, 40, 5):
        words = [word for own in sentences[first : first + 14] for word in own]
        assert len(words) > 70
        exact = best(prepared, Cyk(prepared), words)
        assert exact > -math.inf
        assert [best(prepared, search, words) for search in searches] == pytest.approx(
            [exact] * 3, 1e-5
        )


@pytest.mark.parametrize("search", [Deductive, a_star, Earley])
@pytest.mark.parametrize("length", [62, 63, 64, 65, 128])
def test_a_tail_may_begin_on_either_side_of_the_64th_word(search, length):
    prepared = grammar("S P B C Q D 0.5, P A P 0.5, P A 0.5, Q X 0.5")
    found = best(prepared, search(prepared), "a" * length + "bcxd")
    assert found == pytest.approx(math.log(0.5) * (length + 2), 1e-5)


def test_a_star_takes_little_more_than_the_best_tree_which_is_the_same_in_a_tie(treebank):
    prepared, sentences = treebank
    searches, taken = [Deductive(prepared), a_star(prepared)], [0, 0]
    for words in sentences:
        trees = set()
        for at, search in enumerate(searches):
            chart, own = filled(prepared, search, words)
            trees.add(Forest(chart, words, prepared.root).nth(0)[0])
            taken[at] += own
        assert len(trees) == 1
    assert taken[1] < 3 * sum(map(len, sentences)) < taken[0]


def test_outside_weights_of_a_file_alone_spare_items():
    prepared = grammar("S P 0.5, S Q 0.001, P A B 0.1, Q A B 0.9")
    estimates = read_estimates(prepared, Source.of_text(outside_text(prepared)))
    plain, led = (Deductive(prepared, KEEPS_ALL, own) for own in (None, estimates))
    assert [filled(prepared, search, "ab")[1] for search in (plain, led)] == [5, 4]


@pytest.mark.parametrize("real", [0.5, 1e-3, 1e-8, 1e-30, 0])
def test_a_star_is_not_misled_by_a_tree_that_only_the_projection_has(real):
    """The tails B C D X and B C D Y are merged, so the first rule seems to fit."""
    prepared = grammar(
        f"S A B C D X 1, S A B C D Y {real / 3}, S C B C D Y 1, S A R {real}, R B C D Y 1, R X 1"
    )
    projected = coarsened(prepared).grammar
    assert best(projected, Cyk(projected), "abcdy") == 0
    expected = math.log(real) if real else -math.inf
    assert best(prepared, a_star(prepared), "abcdy") == pytest.approx(expected)


@pytest.mark.parametrize("weights", [(0.5, 0.2), (0.2, 0.5)])
def test_of_rules_that_fall_together_the_projection_keeps_the_better(weights):
    projected = coarsened(grammar("S A B C D X {}, S A B C D Y {}".format(*weights))).grammar
    for words in ("abcdx", "abcdy"):
        assert best(projected, Cyk(projected), words) == pytest.approx(math.log(0.5))


def test_only_tails_with_the_same_children_and_weights_are_duplicates():
    prepared = grammar(
        "S A P 1, S B Q 1, S C R 1, S D T 1, S X U 1, S Y V 1, S A W 1, P A B 0.5, Q A B 0.5, "
        "R A B 0.4, T A B 0.5, T B B 0.5, U C P 1, V C Q 1, W C R 1"
    )
    images, label = prepared.without_duplicates[1], prepared.tables.label
    merged = {frozenset([label(at), label(to)]) for at, to in enumerate(images) if at != to}
    assert merged == {frozenset("PQ"), frozenset("UV")}
    chart, _ = filled(prepared, Deductive(prepared), "ycab")
    assert (
        str(Forest(chart, "ycab", prepared.root).nth(0)[0]) == "(S (Y y) (V (C c) (Q (A a) (B b))))"
    )


def test_a_sentences_outside_weights_are_those_of_items_above_the_floor():
    prepared = grammar("S P C 0.5, S A Q 0.2, P R 0.5, R A B 0.4, R P 0.9, Q B C 0.1")
    inside, outside = filled(prepared, Cyk(prepared), "abc")[0], Chart(prepared.index, 1 << 20)
    of_best = {("S", 0, 3): 1, ("P", 0, 2): 0.5, ("R", 0, 2): 0.25}
    of_best |= {("A", 0, 1): 0.1, ("B", 1, 2): 0.1, ("C", 2, 3): 0.1}
    for floor, expected in [(0.03, of_best), (0.01, of_best | {("Q", 1, 3): 0.2})]:
        fill_outside(outside, inside, prepared.root, math.log(floor))
        found = {item: math.exp(weight) for item, weight in items(prepared, outside, 3).items()}
        assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    "beam, kept",
    [(Beam(0.3), "PQRS"), (Beam(0.6), "PS"), (Beam(rank=2), "PQRS"), (Beam(0.1, 1), "PS")],
)
def test_a_beam_keeps_the_best_items_of_a_span_and_their_ties(beam, kept):
    prepared = grammar("S P C 1, P A B 0.8, Q A B 0.4, R A B 0.4, T A B 0.2")
    chart, _ = filled(prepared, Deductive(prepared, beam), "abc", exhaustive=True)
    assert {item[0] for item in items(prepared, chart, 3)} == {*"ABC", *kept}


def test_no_search_builds_what_nothing_to_its_left_can_take_up():
    prepared = grammar("S A P 1, S X Q 1, P B C 1, Q B C 0.5")
    for search in (Deductive(prepared), Earley(prepared)):
        chart, _ = filled(prepared, search, "abc", exhaustive=True)
        assert {item[0] for item in items(prepared, chart, 3)} == {*"ABCPS"}


def test_earley_stops_at_the_first_word_that_fits_nothing_or_at_its_budget():
    prepared = grammar("S A P 1, P B C 1, P B D 1")
    chart, tags = Chart(prepared.index, 1 << 20), list(map(prepared.tables.tags, "abxc"))
    length, expected = Earley(prepared).prefix(chart, tags, 1000)
    assert (length, set(map(prepared.tables.label, expected)) - {""}) == (2, {"C", "D"})
    assert Earley(prepared).prefix(chart, tags, 1) is None


@pytest.mark.parametrize("search", [Deductive, a_star, Earley])
def test_under_any_limit_a_search_is_right_or_says_that_it_overflowed(treebank, search):
    prepared, sentences = treebank
    words = [word for own in sentences[:4] for word in own]
    exact, outcomes = best(prepared, Cyk(prepared), words), set()
    for limit in [0, 100, *range(5000, 900_000, 19_001)]:
        chart, _ = filled(prepared, search(prepared), words, limit=limit)
        outcomes.add(chart.overflowed)
        assert chart.overflowed or chart.score(prepared.root, 0, len(words)) == pytest.approx(exact)
    assert outcomes == {False, True}


def test_the_kernels_refuse_what_does_not_fit():
    prepared, other = grammar("S A B 1"), grammar("S A B C D 1")
    index, root, count = prepared.index, prepared.root, len(prepared.tables.kinds)
    estimates, images = [0.0] * count, array("i", range(count))
    for wrong in [([0.0],), (estimates, [count] * count), (None, None, images[1:])]:
        with pytest.raises(ValueError):
            Searcher(index, root, *wrong)
    tags, (chart, _) = [prepared.tables.tags("a")], filled(prepared, Cyk(prepared), "ab")
    with pytest.raises(ValueError):
        Searcher(index, root, None).fill(Chart(other.index, 1 << 20), tags, False)
    with pytest.raises(ValueError):
        Searcher(index, root, None).fill(Chart(index, 1 << 20), tags, False, chart)
    with pytest.raises(IndexError):
        Searcher(index, root, estimates, images).fill(Chart(index, 1 << 20), tags * 3, False, chart)
    with pytest.raises(ValueError):
        fill_outside(Chart(other.index, 1 << 20), chart, root, -1)
