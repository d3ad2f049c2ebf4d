"""Parsing with a model, against a list of all derivations."""

from collections import defaultdict
from functools import cache
from itertools import islice, product
from math import exp, log

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from latent_support import PETS, TINY, pets_model, trained, trees_of
from pcfg_tool import simd
from pcfg_tool.grammar.latent.substates import NONE
from pcfg_tool.parsers.base import PastLimit
from pcfg_tool.parsers.forest.coarse import CoarseGrammar
from pcfg_tool.parsers.forest.derivations import ranked
from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.parsers.span import parser as latent
from pcfg_tool.parsers.span.confidence_kernel import calibrated, network_posteriors
from pcfg_tool.parsers.span.evidence import Reader
from pcfg_tool.parsers.span.parser import SpanParser
from pcfg_tool.training.span.plan import TRUSTING


def widened(halves):
    return (np.frombuffer(halves, np.uint16).astype(np.uint32) << 16).view(np.float32).astype(float)


def dense(model, grammar):
    """Each rule's weights by left, right and parent substate, and a function for a reading's."""
    if grammar is None:
        return [np.full((1, 1, 1), w) for w in model.weights.cast("f")], lambda *_: np.ones(1)
    sizes, masks = grammar.sizes, iter(grammar.masks.cast("Q"))
    weights, blocks = iter(widened(grammar.weights)), []
    for parent, left, right in np.frombuffer(model.rules, np.int32).reshape(-1, 3):
        blocks.append(np.zeros((1 if left == NONE else sizes[left], sizes[right], sizes[parent])))
        for line, mask in zip(blocks[-1], masks):
            for state in range(sizes[right]):
                if mask >> state & 1:
                    line[state] = list(islice(weights, sizes[parent]))
    lexicon = np.array([2.0 ** (b // 16 - 6) * (1 + b % 16 / 16) for b in grammar.lexicon])
    starts = model.lexicon_starts(grammar)
    return blocks, lambda tag, entry: lexicon[starts[tag] + entry * sizes[tag] :][: sizes[tag]]


def plain_scores(model, grammar, evidence):
    """For every derivation, best first, the sum of the log posteriors of its edges."""
    blocks, lexical = dense(model, grammar)
    rules = np.frombuffer(model.rules, np.int32).reshape(-1, 3).tolist()
    length = len(evidence.firsts) - 1
    spans = [(start, end) for start in range(length) for end in range(start + 1, length + 1)]
    odds = dict(zip(spans, np.asarray(evidence.odds).reshape(len(spans), 2, -1)))

    @cache
    def derive(symbol, start, end, is_upper):
        item = symbol, start, end, is_upper
        if symbol >= model.first_tag:
            return [
                ([item[:3]], evidence.weights[at] * lexical(symbol, evidence.entries[at]))
                for at in range(evidence.firsts[start], evidence.firsts[start + 1])
                if evidence.tags[at] == symbol and end == start + 1
            ]
        below = derive(symbol, start, end, False) if is_upper else []
        found = [([item, *edges], inside) for edges, inside in below]
        for rule, (parent, left, right) in enumerate(rules):
            if parent != symbol or (left == NONE) != is_upper:
                continue
            block = blocks[rule] * odds[start, end][int(is_upper), symbol]
            for split in [start] if is_upper else range(start + 1, end):
                lefts = [([], np.ones(1))] if is_upper else derive(left, start, split, True)
                for one, other in product(lefts, derive(right, split, end, not is_upper)):
                    inside = np.einsum("l,r,lrp", one[1], other[1], block)
                    found.append(([(*item, rule, split), *one[0], *other[0]], inside))
        return found

    derivations, posteriors = derive(0, 0, length, True), defaultdict(lambda: 1e-300)
    whole = sum(inside[0] for _, inside in derivations)
    for edges, inside in derivations:
        for edge in edges:
            posteriors[edge] += inside[0] / whole
    return sorted(
        (sum(log(posteriors[e]) for e in edges) for edges, _ in derivations), reverse=True
    )


@pytest.mark.parametrize("is_split", [False, True])
def test_posteriors_and_ranking_are_the_plain_ones(is_split):
    model = pets_model()
    grammar = model.grammars[0] if is_split else None
    words = ["people", "see", "fish", "with", "nets"]
    sentence = Reader(model, model.networks).read(words, ["N", "V", "N", "P", "N"])
    evidence = sentence.evidence(0, False)
    wanted = plain_scores(model, grammar, evidence)[:2]
    assert -40 < wanted[1] < wanted[0] < 0
    for vector_set in simd.supported():
        coarse, fine = (
            simd.load(f"pcfg_tool.parsers.{name}_kernel", vector_set)
            for name in ("forest.coarse", "span.fine")
        )
        forest = Forest(1 << 30)
        assert coarse.fill_forest(forest, CoarseGrammar(model), evidence, 0, 0)
        if grammar:
            starts = np.array(model.lexicon_starts(grammar), np.uint32)
            assert fine.Rescorer(model.rules.cast("i"), grammar, starts).rescore(forest, evidence)
        forest.vote(1)
        found = list(islice(ranked(forest), 2))
        assert [score for score, _ in found] == pytest.approx(wanted, rel=1e-2, abs=1e-4)
        assert forest.best()[1] == found[0][1]


def test_phrases_have_the_posteriors_of_their_edges():
    model, words = pets_model(), ["people", "see", "fish", "with", "nets"]
    model = replace(model, blend=replace(model.blend, calibration=(1, 0), span_power=0.05))
    parser = SpanParser(replace(model, grammars=model.grammars[:1]))
    parses, posteriors = parser.parses_and_posteriors(words, 2, ["N", "V", "N", "P", "N"])
    assert posteriors["PP", 3, 5] > 0.99 and posteriors["ROOT", 0, 5] > 0.99
    low, high = sorted(parses, key=lambda parse: "(NP (NP" not in str(parse.tree))
    # Each tree's weight is a power of its probability: one for each edge that the other lacks.
    attached = posteriors["NP", 2, 5]
    assert 0.001 < attached < 0.999
    for parse, chance in (low, attached), (high, 1 - attached):
        edges = parse.log_weight / log(chance)
        assert edges == pytest.approx(round(edges), abs=0.05) and 1 < edges < 8


def test_confidence_can_follow_the_networks_where_the_forest_has_no_doubt():
    model, words = pets_model(), ["cats", "see", "dogs"]
    blend = replace(TRUSTING, calibration=(0, 0), network_slope=1)
    parser = SpanParser(replace(model, blend=blend))
    (parse,), forest, own = parser.raw_posteriors(words)
    assert own.keys() == {
        (n.label, *span) for n, *span in parse.tree.spans() if not n.is_preterminal
    }
    assert min(forest.values()) > 0.9999 and len(set(own.values())) > 3 and min(own.values()) > 0.5
    assert parser.parses_and_posteriors(words)[1] == pytest.approx(own, abs=1e-4)


def plain_posterior(scores, model, label, start, end):
    """The chance that a span is a bracket, times that of the label in either of its layers."""
    (chance,), logs = scores.labelled(model.first_tag, [(start, end)])
    lower, upper = (exp(row[model.labels.index(label)]) for row in logs.tolist())
    return chance * (1 - (1 - lower * (end > start + 1)) * (1 - upper))


def test_the_networks_posteriors_are_those_of_each_span_alone():
    model, words = pets_model(), ["people", "see", "dogs", "with", "glasses"]
    parses, sentence, _ = SpanParser(model).analysis(words, 2)
    symbols = {label: at for at, label in enumerate(model.labels[: model.first_tag])}
    trees = [parse.tree for parse in parses]
    found = network_posteriors(sentence.scores, trees, symbols, model.first_tag)
    nodes = [span for tree in trees for span in tree.spans()[1:] if not span[0].is_preterminal]
    phrases = {(node.label, start, end) for node, start, end in nodes}
    assert found.keys() == phrases | {("ROOT", 0, 5)} and min(found.values()) < 0.9
    for phrase in phrases:
        assert found[phrase] == pytest.approx(plain_posterior(sentence.scores, model, *phrase))


def test_calibration_scales_the_log_odds():
    found = calibrated({"even": 0.5, "likely": 0.9, "sure": 1.2}, 0.5, log(2))
    assert found == pytest.approx({"even": 2 / 3, "likely": 6 / 7, "sure": 200 / 201}, abs=1e-3)


@pytest.mark.parametrize("own", [("``", "''", "--", "-LRB-", "-RRB-"), ("“", "”", "—", "[", "]")])
def test_marks_in_any_spelling_get_the_same_tree(own):
    shape = "(ROOT (S (O {}) (N dogs) (C {}) (D {}) (P (L {}) (N cats) (R {}))))"
    model = trained((shape.format(*own) + PETS) * 3)
    found = set()
    for marks in own, ('"', '"', "–", "-LRB-", "-RRB-"), ("«", "»", "---", "-LCB-", "-RCB-"):
        (tree,) = trees_of(shape.format(*marks))
        (parse,) = SpanParser(model).parses(tree.words())
        assert parse.tree == tree
        found.add(parse.log_weight)
    assert len(found) == 1


def test_fast_takes_the_small_network_and_no_substates():
    model = trained(PETS * 3, TINY._replace(fast_design=TINY.design._replace(hidden=64)))
    assert model.fast_network.hidden == 64 and len(model.networks) == 1
    other = replace(model, networks=[model.fast_network], grammars=pets_model().grammars[:1])
    words = ["cats", "see", "fish", "with", "bones"]
    slow, fast, same = (
        list(SpanParser(m, fast=f).parses(words, 2))
        for m, f in [(model, 0), (model, 1), (other, 1)]
    )
    assert slow != fast == same


def test_a_model_gives_its_training_trees_back():
    parser = SpanParser(pets_model())
    for tree in trees_of(PETS):
        attachments = 2 if "with" in tree.words() else 1
        assert str(tree) in [str(found) for found, _ in parser.parses(tree.words(), attachments)]


def test_a_product_of_one_grammar_with_itself_is_that_grammar():
    model, words = pets_model(), ["cats", "see", "fish", "with", "bones"]
    once, twice = (replace(model, grammars=model.grammars[:1] * times) for times in (1, 2))
    weights = [[w for _, w in SpanParser(m).parses(words, 3)] for m in (once, twice, model)]
    assert weights[0] == pytest.approx(weights[1]) and weights[0] != pytest.approx(weights[2])


@given(st.lists(st.sampled_from(["the", "with", "fish", "old", "Zürich", "1", "猫"]), min_size=1))
def test_any_words_get_distinct_trees_in_order(words):
    parses = list(SpanParser(pets_model()).parses(words, 4))
    assert all(tree.label == "ROOT" and tree.words() == words for tree, _ in parses)
    assert 0 < len(parses) == len({str(tree) for tree, _ in parses})
    assert [w for _, w in parses] == sorted((w for _, w in parses), reverse=True)


def test_a_model_that_is_sure_still_has_runners_up():
    model = replace(pets_model(), blend=TRUSTING)
    assert len(list(SpanParser(model).parses(["cats", "see", "dogs", "with", "bones"], 3))) == 3


def test_a_long_sentence_does_not_underflow():
    words = ["cats", "see", "dogs"] + ["with", "bones"] * 120
    tree, weight = next(SpanParser(pets_model()).parses(words))
    assert tree.words() == words and str(tree).count("(PP ") == 120
    assert weight > latent.FLAT_WEIGHT


def test_the_search_widens_when_pruning_leaves_no_tree(monkeypatch):
    monkeypatch.setattr(latent, "COARSE_THRESHOLD", 2)
    tree = next(SpanParser(pets_model()).parses(["dogs", "chase", "cats"])).tree
    assert str(tree) == PETS.splitlines()[0]


def test_the_last_resort_is_a_flat_tree(monkeypatch):
    monkeypatch.setattr(latent, "COARSE_THRESHOLD", 1e9)
    (parse,) = SpanParser(pets_model()).parses(["dogs", "chase", "cats"], 5, ["", "", "X"])
    assert str(parse.tree) == "(ROOT (N dogs) (V chase) (X cats))"


def test_hidden_tags_do_not_make_the_ranking_endless():
    parses = list(SpanParser(pets_model()).parses(["zz"] * 12, 30, ["X"] * 12))
    assert {tag for tree, _ in parses for _, tag in tree.tagged()} == {"X"}


def test_every_memory_limit_gives_the_tree_or_a_refusal():
    outcomes = set()
    for limit in range(1000, 400_000, 3000):
        try:
            outcomes.add(str(next(SpanParser(pets_model(), limit).parses(["cats"] * 30)).tree))
        except PastLimit as refusal:
            outcomes.add("max_memory=" in str(refusal))
    assert True in outcomes and len(outcomes) == 2


@pytest.mark.parametrize(
    "text", ["(A b)", "(S (A b))", "(S (S (S (A b))))", "(S (S a) (S b))", "(E (E 1) + (E 2))"]
)
def test_a_treebank_of_one_odd_tree(text):
    parser = SpanParser(trained(text, TINY._replace(rounds=1, grammars=1)))
    (tree,) = trees_of(text)
    assert str(next(parser.parses(tree.words())).tree) == text.replace("+", "('+' +)")
    for words in (["x"], ["x"] * 9):
        assert next(parser.parses(words)).tree.words() == words
