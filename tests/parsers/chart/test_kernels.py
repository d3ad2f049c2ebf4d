"""Every search against the textbook and brute force, on random grammars."""

import math
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from brute_force import (
    LABELS,
    SENTENCES,
    best_weights,
    for_textbook,
    grammars,
    total_weights,
    tree_weight,
)
from pcfg_tool import simd
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.analysis.weigh import Scales
from pcfg_tool.grammar.counts import induce
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.base import NoParse
from pcfg_tool.parsers.chart.astar import AStar
from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.deductive import Deductive
from pcfg_tool.parsers.chart.fast import widening_searches
from pcfg_tool.parsers.chart.guide_kernel import Guide
from pcfg_tool.parsers.chart.outside import outside_text, read_estimates
from pcfg_tool.parsers.chart.parser import ChartParser
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.sums import Sums
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.parsers.textbook.outside import posteriors
from pcfg_tool.trees.binarise import binarise
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.sentences import sentence
from support import ROOT

OVERFLOWS_UNDER_A_TOLL = Grammar(
    {("A", ()): 0.14, ("A", ("S", "S")): 0.14, ("B", ("A", "C")): 0.17, ("S", ("A", "B")): 0.7},
    {("A", "a"): 0.42, ("B", "b"): 0.52},
    "S",
)


def parses(prepared, searches, words, count=1):
    try:
        return list(ChartParser(Workspace(prepared), searches).parses(words, count))
    except NoParse:
        return []


def estimates(prepared):
    return read_estimates(prepared, Source.of_text(outside_text(prepared)))


def exact_searches(prepared):
    return [
        *(Cyk(prepared, vector_set=name, whole=True) for name in simd.supported()),
        Cyk(prepared),
        Cyk(prepared, Beam(1e-300, 1000)),
        Cyk(prepared, Beam(1e-300, 0, Guide(prepared.index, prepared.root))),
        Deductive(prepared),
        Deductive(prepared, Beam(1e-300, 1000)),
        Deductive(prepared, estimates=estimates(prepared)),
        AStar(prepared, estimates(prepared)),
    ]


@pytest.mark.parametrize("count", [1, 6])
@given(grammar=grammars())
@example(grammar=OVERFLOWS_UNDER_A_TOLL)
def test_the_best_trees_are_those_of_brute_force(grammar, count):
    prepared = Prepared(tabulate(grammar))
    searches, scales = exact_searches(prepared), Scales(grammar, prepared.tables)
    for words in SENTENCES:
        expected = best_weights(grammar, words, count).get(("S", 0, len(words)), [])
        for search in searches:
            found = parses(prepared, [search], words, count)
            assert [math.exp(parse.log_weight) for parse in found] == pytest.approx(
                expected, 1e-5, 0
            )
            assert len({parse.tree for parse in found}) == len(found)
            for tree, log_weight in found:
                assert sentence(tree) == words
                assert math.log(tree_weight(grammar, tree)) == pytest.approx(log_weight)
        for tree, log_weight in found:
            assert scales.log_weight(tree) == pytest.approx(log_weight)


@given(grammars())
@settings(max_examples=30)
def test_totals_are_the_textbooks(grammar):
    prepared = Prepared(tabulate(grammar))
    searches = [search for search in exact_searches(prepared) if isinstance(search, Cyk)]
    for words in SENTENCES:
        expected = total_weights(grammar, words).get(("S", 0, len(words)))
        for search in searches:
            sums = Sums(Workspace(prepared), [search])
            if expected:
                assert sums.log_total(words) == pytest.approx(math.log(expected))
            else:
                with pytest.raises(NoParse):
                    sums.log_total(words)


@given(grammars())
@settings(max_examples=30)
def test_posteriors_are_the_textbooks(grammar):
    prepared = Prepared(tabulate(grammar))
    searches = [search for search in exact_searches(prepared) if isinstance(search, Cyk)]
    for words in SENTENCES:
        expected = posteriors(for_textbook(grammar), words, "S")
        for search in searches if expected else []:
            _, items = Sums(Workspace(prepared), [search]).posteriors(words, 1e-12)
            found = {(prepared.tables.label(item[2]), *item[:2]): item[3] for item in items}
            for item in {item for item in [*found, *expected] if item[0] in set(LABELS)}:
                assert found.get(item, 0) == pytest.approx(expected.get(item, 0), abs=1e-6), item


@given(grammars(), st.sampled_from([0, 0.01, 0.3, 1]), st.integers(0, 3))
def test_a_beam_gives_a_real_tree_or_none(grammar, threshold, rank):
    prepared = Prepared(tabulate(grammar))
    beam, guided = Beam(threshold, rank), Beam(threshold, 0, Guide(prepared.index, prepared.root))
    searches = [Cyk(prepared, beam), Cyk(prepared, guided), Deductive(prepared, beam)]
    for words in SENTENCES:
        exact = parses(prepared, [Cyk(prepared)], words)
        for search in searches:
            for tree, log_weight in parses(prepared, [search], words, 3):
                assert math.log(tree_weight(grammar, tree)) == pytest.approx(log_weight)
                assert log_weight <= exact[0].log_weight + 1e-5
        assert len(parses(prepared, widening_searches(prepared), words)) == len(exact)


@pytest.fixture(scope="module")
def sample():
    trees = list(TreeReader(Source(ROOT / "data" / "sample.mrg")))
    return Prepared(tabulate(induce(binarise(trees, 1, 1)))), [sentence(tree) for tree in trees]


def test_all_vector_sets_give_the_same_bits(sample):
    prepared, sentences = sample
    guided = Beam(1e-3, 0, Guide(prepared.index, prepared.root))
    long_ones = [[w for words in sentences[at : at + 4] for w in words[:-1]] for at in range(8)]
    for beam in (Beam(), Beam(1e-3), guided):
        outcomes = []
        for name in simd.supported():
            search = Cyk(prepared, beam, name, whole=True)
            sums = Sums(Workspace(prepared), [search, Cyk(prepared, vector_set=name)])
            trees = [parses(prepared, [search], words, 3) for words in sentences + long_ones]
            outcomes.append((trees, [sums.posteriors(words, 1e-3) for words in sentences[:20]]))
        assert sum(map(bool, outcomes[0][0])) > len(sentences) / 2
        assert all(outcome == outcomes[0] for outcome in outcomes)


def test_pruned_posteriors_give_each_word_one_tag(sample):
    prepared, sentences = sample
    guided = Cyk(prepared, Beam(1e-2, 0, Guide(prepared.index, prepared.root)))
    sums = Sums(Workspace(prepared), [guided, Cyk(prepared)])
    for words in sentences:
        _, items = sums.posteriors(words, 1e-12)
        assert sum(item[5] for item in items) == pytest.approx(len(words))


@given(grammars())
def test_tables_keep_the_grammar(grammar):
    assert tabulate(grammar).grammar() == grammar


@pytest.mark.parametrize("length", [16, 17, 33, 49, 65, 98])
def test_duplicates_share_a_row_of_any_length_and_change_no_score(length):
    """The beam's search merges nothing, and builds each row span by span."""
    rules = {("S", ("S", "P")): 0.2, ("S", ("A", "Q")): 0.3, ("S", ("A", "A")): 0.1}
    rules |= {("P", ("S", "R")): 0.5, ("Q", ("S", "T")): 0.5, ("S", ("S", "A")): 0.01}
    rules |= {("R", ("S", "A")): 1, ("T", ("S", "A")): 1}
    prepared = Prepared(tabulate(Grammar(rules, {("A", "a"): 0.9, ("S", "a"): 0.4}, "S")))
    assert len(set(prepared.without_duplicates[1])) == len(prepared.tables.kinds) - 2
    scores = []
    for search in (Cyk(prepared, whole=True), Cyk(prepared, Beam(0, 1000))):
        workspace = Workspace(prepared)
        with workspace.chart() as chart:
            search.fill(chart, workspace.tags("a" * length), exhaustive=True)
            items = product(map(prepared.tables.symbol, "SPQ"), range(4, length + 1))
            scores.append([chart.score(symbol, 1, end) for symbol, end in items])
    assert scores[0] == pytest.approx(scores[1], rel=1e-5) and min(scores[0]) > -math.inf
