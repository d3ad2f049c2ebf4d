"""What a model takes beside plain tokens: brackets, its treebank's own tokens, long sentences."""

import json
import pickle

import pytest

import pcfg_tool as pcfg
from support import ROOT, run

SPANISH = [
    "(ROOT (S (NP (D la) (N Sra.) (N Pérez)) (VP (V vive) (PP (P en) (NP (N EE.) (N UU.)))"
    " (PP (P desde) (NP (Z 1990)))) (F .)))",
    "(ROOT (S (NP (D la) (N niña)) (VP (V vive)) (F .)))",
]


@pytest.fixture(scope="module")
def bracketed():
    return pcfg.load(bracketed=True, fast=True, max_length=8)


def phrases(tree):
    return {(node.label, " ".join(node.words())) for node, _, _ in tree.spans()}


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("She ate [NP the soup with a spoon ] .", ("NP", "the soup with a spoon")),
        ("She ate [NP[NP the soup] [ with a spoon]] .", ("NP", "the soup with a spoon")),
        ("[NP The dog barks ]", ("NP", "The dog barks")),
        ("See [NP -LSB- 1 -RSB- ]", ("NP", "-LSB- 1 -RSB-")),
    ],
)
def test_brackets_are_kept_and_are_no_words(bracketed, line, phrase):
    parses = bracketed.parses(line, 2)
    assert len(parses) == 2 and all(phrase in phrases(parse.tree) for parse in parses)
    (sentence,) = pcfg.parse_text(bracketed, line, raw=False)
    assert sentence.tree == parses[0].tree
    assert [line[word.start : word.end] for word in sentence.tokens] == sentence.tree.words()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a [NP b", "NP' after word 1 is never closed"),
        ("a ] b", "closes nothing"),
        ("a [1] b", "holds no word"),
        ("[", "at the start"),
    ],
)
def test_brackets_that_do_not_balance(bracketed, line, cause):
    with pytest.raises(pcfg.InputError, match=cause):
        bracketed.parses(line)
    with pytest.raises(pcfg.InputError, match=f"text:2: .*{cause}"):
        list(pcfg.parse_text(bracketed, f"Fine\n{line}", raw=False))


def test_the_command_goes_on_past_bad_brackets_and_takes_tags_too():
    lines = "[XYZ Dogs/NNS ] bark/VBP\nDogs/NNS ] bark/VBP\n[XYZ Cats/NNP] purr/VBZ\n"
    result = run("parse", "--bracketed", "--tagged", "--json", "-q", stdin=lines, status=1)
    first, second, third = (json.loads(line)["tree"] for line in result.out.splitlines())
    assert "(XYZ " in first and "(NNP Cats)" in third and second == "(NOPARSE Dogs/NNS bark/VBP)"
    assert "stdin:2: the ']'" in result.err and result.err.count("no phrase 'XYZ'") == 1


@pytest.mark.parametrize("name", ["bracketed", "functions"])
def test_a_grammar_refuses_what_needs_a_model(name):
    with pytest.raises(ValueError, match="needs a model"):
        pcfg.load(ROOT / "data/grammars/fish.pcfg", **{name: True})


@pytest.mark.parametrize("kind", ["latent", "transition", "lexicalised", "reranker", "grammar"])
def test_running_text_keeps_the_treebanks_tokens_whole(kind, tmp_path):
    trees = list(map(pcfg.read_tree, SPANISH)) * 5
    small = {"rounds": 1, "grammars": 1} if kind == "latent" else {}
    learned = pcfg.induce(trees) if kind == "grammar" else pcfg.train(trees, kind=kind, **small)
    parser, text = pcfg.load(learned), "la Sra. Pérez vive en EE. UU. desde 1990."
    assert [sentence.tree.words() for sentence in pcfg.parse_text(parser, text)] == [
        trees[0].words()
    ]
    with pytest.warns(UserWarning, match="no spaces"):
        list(pcfg.parse_text(parser, "我们今天去北京看朋友。"))
    if kind == "lexicalised":
        pcfg.save(learned, tmp_path / "model")
        assert (
            pcfg.read_tree(run("parse", "--raw", tmp_path / "model", stdin=text).out).words()
            == trees[0].words()
        )


def test_the_english_model_takes_a_long_sentence_and_stays_english_in_a_pickle():
    parser = pickle.loads(pickle.dumps(pcfg.load(fast=True)))
    assert not next(pcfg.parse(parser, ["the dog ran and " * 75])).is_noparse
    with pytest.raises(pcfg.NoParse, match="over 1000"):
        parser.parses("a " * 1001)
    with pytest.warns(UserWarning, match="not look like English"):
        parser.parses("Ich habe einen Hund .")
