"""A search that is held to brackets."""

from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcfg_tool as pcfg
from latent_support import PETS, pets_model, trees_of
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.forest.brackets import Bracket
from pcfg_tool.parsers.lexicalised import kind
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.span.parser import SpanParser

WORDS = ["people", "see", "fish", "with", "the", "bones"]


@cache
def parser(name):
    if name != "lexicalised":
        return SpanParser(pets_model(), fast=name == "fast")
    content = pcfg.train(trees_of(PETS * 3), kind=name).content
    return kind.build(Stored(Source.of_bytes(content, "model")), ParseOptions())


def phrases(tree):
    return [(node.label, *span) for node, *span in tree.spans() if not node.is_preterminal]


@st.composite
def nested(draw, start=0, end=len(WORDS)):  # noqa: B008
    labels = draw(st.lists(st.sampled_from(["", "NP", "VP", "PP", "NEW"]), max_size=2))
    own = [Bracket(label, start, end) for label in labels if draw(st.booleans())]
    if end - start == 1:
        return own
    split = draw(st.integers(start + 1, end - 1))
    return own + draw(nested(start, split)) + draw(nested(split, end))


@pytest.mark.parametrize("name", ["span", "fast", "lexicalised"])
@given(nested())
def test_every_tree_has_every_bracket(name, brackets):
    try:
        trees = [tree for tree, _ in parser(name).parses(WORDS, 3, (), brackets)]
    except pcfg.NoParse as reason:  # its rules do not join any two phrases
        assert name == "lexicalised" and "with these brackets" in str(reason)
        return
    assert 0 < len(trees) == len(set(trees))
    for tree in trees:
        assert tree.words() == WORDS and tree.label == "ROOT"
        rest = iter(phrases(tree)[1:])  # in the order in which they open
        for label, *span in brackets:
            assert any(label in ("", own) and span == place for own, *place in rest), tree
        if brackets and brackets[0][1:] == (0, len(WORDS)) and brackets[0].label:
            assert tree[0].label == brackets[0].label


@pytest.mark.parametrize("name", ["span", "lexicalised"])
@pytest.mark.parametrize("label", ["NP", ""])
def test_the_tree_is_the_best_of_those_with_the_phrase(name, label):
    for words in ["people", "see", "fish", "with", "glasses"], ["cats", "see", "dogs", "with", "x"]:
        listed = [tree for tree, _ in parser(name).parses(words, 20)]
        wanted = next(tree for tree in listed if ("NP", 2, 5) in phrases(tree))
        assert next(parser(name).parses(words, 1, (), [Bracket(label, 2, 5)])).tree == wanted
    assert len({("NP", 2, 5) in phrases(tree) for tree in listed}) == 2


def test_a_forced_phrase_decides_a_word_s_tag_and_the_top():
    def best(*brackets):
        return str(next(parser("span").parses(["the", "chase"], 1, (), brackets)).tree)

    assert best() == best(Bracket("NP", 0, 2)) == "(ROOT (NP (D the) (N chase)))"
    assert best(Bracket("ROOT", 0, 2)) == best()
    assert "(VP (V chase))" in best(Bracket("VP", 1, 2))
