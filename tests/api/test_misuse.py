"""A slip in a call gets an error that says what was meant, in Python's words."""

import pytest

import pcfg_tool as pcfg

TREE = pcfg.read_tree("(S (A a) (B b))")
GRAMMAR = pcfg.read_grammar("S -> 'a' S [.5] | 'b' [.5]")
STAGES = [
    pcfg.binarise,
    pcfg.debinarise,
    pcfg.induce,
    pcfg.train,
    lambda trees: pcfg.train([TREE], dev=trees),
    lambda trees: pcfg.evaluate(trees, [TREE]),
    lambda trees: pcfg.evaluate([TREE], trees),
    lambda trees: pcfg.score(GRAMMAR, trees),
    lambda trees: pcfg.grep("S", trees),
]
STAGES_THAT_TAKE_TEXT = [lambda trees: pcfg.unk(trees, 1), lambda trees: pcfg.smooth(trees, 1)]


@pytest.mark.parametrize("stage", STAGES + STAGES_THAT_TAKE_TEXT)
def test_one_tree_or_a_path_does_not_pass_for_trees(stage):
    with pytest.raises(TypeError, match="one tree"):
        stage(TREE)
    with pytest.raises(TypeError, match="read_trees"):
        stage("train.mrg")


@pytest.mark.parametrize("stage", [*STAGES, lambda trees: map(pcfg.to_nltk, trees)])
@pytest.mark.parametrize(("convert", "kind"), [(str, "str"), (pcfg.to_nltk, "nltk.*Tree")])
def test_text_or_a_tree_of_nltk_is_told_how_to_become_a_tree(stage, convert, kind):
    with pytest.raises(TypeError, match=f"not {kind}; read_tree.*from_nltk"):
        list(stage([convert(TREE)]))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: pcfg.load(GRAMMAR, paradigm="early"), ValueError, "'earley'"),
        (lambda: pcfg.load(GRAMMAR, decode="best"), ValueError, "'viterbi'"),
        (lambda: pcfg.load(GRAMMAR, unknown=True), ValueError, "'smooth'"),
        (lambda: pcfg.load(GRAMMAR, threshold_beam=2), ValueError, "from 0 to 1"),
        (lambda: pcfg.load(GRAMMAR, rank_beam=-1), ValueError, "at least 0"),
        (lambda: pcfg.load(GRAMMAR, fast=True, rank_beam=1), ValueError, "rank_beam= .* fast=True"),
        (lambda: pcfg.load(GRAMMAR).parses("new"), pcfg.NoParse, "no rule for it"),
        (lambda: pcfg.load(GRAMMAR).parses("b", 0), ValueError, "at least 1"),
        (lambda: pcfg.load(GRAMMAR).parses(TREE), TypeError, "words()"),
        (lambda: pcfg.parse(pcfg.load(GRAMMAR), "a b"), TypeError, "one string"),
        (lambda: pcfg.load("S -> 'a'"), pcfg.InputError, "read_grammar"),
        (lambda: pcfg.read_grammar(__file__), pcfg.InputError, "load"),
        (lambda: pcfg.read_grammar("S -> 'a'\nS -> 'b"), pcfg.InputError, "text:2"),
        (lambda: pcfg.save(GRAMMAR, "/no/g"), pcfg.InputError, "cannot hold `S -> 'a' S`"),
        (lambda: pcfg.train([TREE], rounds=99), ValueError, "rounds= may be at most"),
        (lambda: pcfg.draw(TREE, "png"), ValueError, "'svg'"),
        (lambda: pcfg.draw(str(TREE)), TypeError, "read_tree"),
        (lambda: pcfg.draw(pcfg.dependencies(TREE), "brackets"), pcfg.InputError, "format="),
        (lambda: pcfg.draw([pcfg.Token("a", 2, "", "", "")]), pcfg.InputError, "whole sentence"),
        (lambda: pcfg.generate(GRAMMAR, start="X"), pcfg.InputError, "start="),
    ],
)
def test_the_error_names_the_slip(call, error, message):
    with pytest.raises(error, match=message):
        call()
