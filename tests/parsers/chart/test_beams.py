"""The course's beams against their definition, item by item, and what `--fast` promises."""

import math
import random

import pytest

from pcfg_tool.files.source import Source
from pcfg_tool.grammar.counts import induce
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.chart.chart_kernel import Chart
from pcfg_tool.parsers.chart.cyk import Beam, Cyk
from pcfg_tool.parsers.chart.guide_kernel import Guide
from pcfg_tool.parsers.chart.parser import ChartParser
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.trees.binarise import binarise
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.sentences import sentence
from support import ROOT

PHRASES, TAGS, TAILS = list("SABC"), list("XY"), [f"T{n}" for n in range(14)]


def random_grammar(chance):
    """Binary, with tails that are only ever right children. No two items tie."""
    rules = {}
    for parent in PHRASES * 5 + TAILS + TAILS[:4]:
        children = chance.choice(PHRASES + TAGS), chance.choice(PHRASES * 2 + TAGS + TAILS)
        rules[parent, children] = chance.uniform(0.01, 1)
    for parent in PHRASES:
        rules[parent, (chance.choice(PHRASES + TAGS),)] = chance.uniform(0.01, 0.9)
    lexicon = {(tag, word): chance.uniform(0.01, 1) for tag in [*TAGS, "A"] for word in "ab"}
    return Grammar(rules, lexicon | {("T0", "b"): 0.99}, "S")


def plain_beam(grammar, words, threshold, rank):
    spans = {}
    for end in range(1, len(words) + 1):
        for start in reversed(range(end)):
            own = {t: w for (t, word), w in grammar.lexicon.items() if [word] == words[start:end]}
            for (parent, children), weight in grammar.rules.items():
                for split in range(start + 1, end) if children[1:] else ():
                    left = spans[start, split].get(children[0], 0)
                    right = spans[split, end].get(children[1], 0)
                    own[parent] = max(own.get(parent, 0), weight * left * right)
            for (parent, children), weight in list(grammar.rules.items()) * len(PHRASES):
                if not children[1:]:
                    own[parent] = max(own.get(parent, 0), weight * own.get(children[0], 0))
            ranked = sorted(own.values(), reverse=True)
            floor = max(ranked[0] * threshold, ranked[min(rank, len(ranked)) - 1] if rank else 0)
            spans[start, end] = {label: w for label, w in own.items() if w and w >= floor}
    return {(label, *span): math.log(w) for span, own in spans.items() for label, w in own.items()}


def items(grammar, words, beam, whole=False):
    prepared = Prepared(tabulate(grammar))
    chart = Chart(prepared.index, 1 << 30)
    Cyk(prepared, beam, whole=whole).fill(chart, Workspace(prepared).tags(words), True)
    return {
        (label, start, end): score
        for label, symbol in prepared.tables.symbols().items()
        for end in range(len(words) + 1)
        for start in range(end)
        if (score := chart.score(symbol, start, end)) > -math.inf
    }


@pytest.mark.parametrize("beam", [Beam(), Beam(0.03), Beam(0, 1), Beam(0, 7), Beam(0.1, 5)])
def test_a_beam_keeps_just_the_items_of_its_definition(beam):
    for seed, length in enumerate([1, 5, 6, 7, 18]):
        chance = random.Random(seed)
        grammar, words = random_grammar(chance), chance.choices("ab", k=length)
        expected = plain_beam(grammar, words, beam.threshold, beam.rank)
        assert items(grammar, words, beam) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("length", [64, 65, 135])
def test_sentences_may_be_longer_than_a_word_has_bits(length):
    chance = random.Random(length)
    grammar, words = random_grammar(chance), chance.choices("ab", k=length)
    exact, by_spans = items(grammar, words, Beam()), items(grammar, words, Beam(0, 1000))
    assert exact.keys() == by_spans.keys()
    assert all(math.isclose(exact[item], by_spans[item], rel_tol=1e-5) for item in exact)
    whole = "S", 0, length
    assert items(grammar, words, Beam(), whole=True)[whole] == exact[whole]


@pytest.mark.parametrize("beam", [Beam(1), Beam(0, 1)])
def test_items_that_tie_at_the_cut_all_stay(beam):
    lexicon = {("A", "a"): 0.5, ("B", "a"): 0.5, ("C", "a"): 0.4}
    grammar = Grammar({("S", ("A", "B")): 1.0}, lexicon, "S")
    assert items(grammar, ["a"], beam).keys() == {("A", 0, 1), ("B", 0, 1)}


def test_a_child_stays_under_a_kept_parent_that_outweighs_it():
    lexicon = {("A", "a"): 0.1, ("B", "a"): 0.2}
    grammar = Grammar({("S", ("A",)): 5.0, ("C", ("B",)): 1.0}, lexicon, "S")
    assert items(grammar, ["a"], Beam(0, 1)).keys() == {("S", 0, 1), ("A", 0, 1)}


def test_hidden_symbols_neither_compete_nor_are_cut():
    rules = {("S", ("A", "A", "A")): 0.5, ("B", ("A", "A")): 1e-9}
    found = items(Grammar(rules, {("A", "a"): 1.0}, "S"), list("aaa"), Beam(0.5, 1))
    assert {("B", 0, 2), ("S", 0, 3)} <= found.keys()


def test_the_guided_beam_prunes_alike_when_weights_are_far_from_probabilities():
    trees = list(TreeReader(Source(ROOT / "data" / "sample.mrg")))
    grammar = induce(binarise(trees, 1, 1))

    def factor(label):
        return 10 ** random.Random(label).uniform(-6, 6)

    skewed = Grammar(
        {
            (parent, children): weight * math.prod(map(factor, children)) / factor(parent)
            for (parent, children), weight in grammar.rules.items()
        },
        {(tag, word): 1e4 * w / factor(tag) for (tag, word), w in grammar.lexicon.items()},
    )
    found = []
    for own in (grammar, skewed):
        prepared = Prepared(tabulate(own))
        guided = Cyk(prepared, Beam(1e-4, 0, Guide(prepared.index, prepared.root)))
        parser = ChartParser(Workspace(prepared), [guided])
        parser.workspace.counts_items = True
        weights = [next(parser.parses(sentence(tree))).log_weight for tree in trees]
        found.append((weights, parser.workspace.items))
    shifts = [len(sentence(tree)) * math.log(1e4) - math.log(factor("ROOT")) for tree in trees]
    assert found[1][0] == pytest.approx([sum(pair) for pair in zip(found[0][0], shifts)])
    assert found[1][1] == pytest.approx(found[0][1], rel=0.1)
