"""The reranker: shared parts against trees taken alone, learning, its file and its command."""

import math
from collections import Counter
from functools import cache
from itertools import pairwise
from pathlib import Path

import msgspec
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcfg_tool as pcfg
from latent_support import PETS, trees_of
from pcfg_tool import Parse, Tree
from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.reranker.candidates import Candidates, head_finder
from pcfg_tool.parsers.reranker.features import Item, parts
from pcfg_tool.parsers.reranker.model import Base, model_bytes, read_model
from pcfg_tool.parsers.reranker.reranker import Reranker
from pcfg_tool.training.reranker.examples import example
from pcfg_tool.training.reranker.learner import MARGIN, Numbered
from support import ROOT, run, shell

HEADS = head_finder(HeadRules.load("syntactic"), HeadRules.load("content"))
SAMPLE = list(pcfg.read_trees(ROOT / "data/sample.mrg"))
VERSION_1 = Path(__file__).with_name("version-1.reranker")  # of `meals()`; never make it again
HIGH = "(ROOT (S (NP (NN we)) (VP (VB eat) (NP (NN {})) (PP (IN with) (NP (NN {}))))))"
LOW = "(ROOT (S (NP (NN we)) (VP (VB eat) (NP (NP (NN {})) (PP (IN with) (NP (NN {})))))))"
FORKS, SAUCE = HIGH.format("rice", "forks"), LOW.format("rice", "sauce")
LISTS = f"""\
1\t1\t-9.0\t{LOW.format("rice", "forks")}
1\t2\t-9.5\t{FORKS}

3\t1\t-inf\t(NOPARSE eat we)
4\t1\t-9.0\t{SAUCE}
4\t2\t-9.5\t{HIGH.format("rice", "sauce")}
"""


def meals():
    """Only the preposition's object tells where its phrase belongs, and no base sees that."""
    foods = ["rice", "fish", "beans", "bread", "soup", "eggs"] * 4
    return trees_of("".join(HIGH.format(f, "forks") + LOW.format(f, "sauce") for f in foods))


@cache
def meals_reranker(base):
    return pcfg.train(meals(), kind="reranker", base=base)


def opened(content):
    return read_model(Stored(Source.of_bytes(content, "reranker")))


@st.composite
def tree_over(draw, start, end):
    if end - start == 1 and draw(st.integers(0, 3)):
        return Tree(draw(st.sampled_from(["NN", "CC"])), [f"w{start}"])
    inside = draw(st.sets(st.integers(start, end - 1), min_size=min(end - start, 2))) | {start}
    cuts = [*sorted(inside), end]
    children = [draw(tree_over(*ends)) for ends in pairwise(cuts)]
    return Tree(draw(st.sampled_from(["NP", "PP"])), children)


ROOTED = tree_over(0, 4).map(lambda tree: Tree("ROOT", [tree]))


def plain_parts(tree, start, found):
    if tree.is_preterminal:
        return Item(tree.label, start, start + 1, "", start, tree.label, start)
    children = []
    for child in tree.children:
        children.append(plain_parts(child, children[-1].end if children else start, found))
    labels = tuple(child.label for child in children)
    head, content = (children[at] for at in HEADS(tree.label, labels))
    ends = start, children[-1].end
    item = Item(tree.label, *ends, " ".join(labels), head.head, head.tag, content.content)
    found.update(parts(item, children, head))
    return item


@given(st.lists(ROOTED, min_size=1, max_size=4))
def test_a_tree_has_the_same_parts_in_a_list_as_alone_and_the_errors_of_eval(trees):
    candidates = Candidates(trees, HEADS)
    known = list(candidates.parts)
    errors = example([Parse(tree, 0) for tree in trees], trees[0], HEADS).errors
    for tree, own, wrong in zip(trees, candidates.trees, errors):
        plain_parts(tree, 0, expected := Counter())
        assert Counter(known[at] for p in own for at in candidates.productions[p]) == expected
        scores = pcfg.evaluate(trees[:1], [tree])
        assert wrong == scores.gold_brackets + scores.test_brackets - 2 * scores.matched


def test_features_reach_past_a_rule():
    tree = pcfg.read_tree(
        "(S (NP (NP (DT a) (NN cat)) (CC and) (NP (DT a) (NN dog)))"
        " (VP (VBD ate) (PP (IN with) (NP (NNS forks)))) (. .))"
    )
    candidates = Candidates([tree], HEADS)
    assert {name for part in candidates.parts for name in candidates.features(part)} >= {
        "parallel: same rule after CC in NP",
        "parallel: another head word after CC in NP",
        "heavy: PP of 2 words, then the end",
        "heads: ate <- cat",
        "content heads: ate -> forks",
        "ancestors: NP -> NNS, under PP",
    }


def test_the_slope_is_that_of_the_loss():
    parses = pcfg.load(pcfg.train(SAMPLE[5:], kind="lexicalised")).parses(SAMPLE[2].words(), 9)
    listed = example(parses, SAMPLE[2], HEADS)
    hashes = np.unique(listed.features)[::2]
    random = np.random.default_rng(0)
    weights, step = random.normal(0, 0.1, (2, len(hashes) + 1))

    def loss(weights):
        by_hash = dict(zip(hashes, weights))
        own = np.bincount(listed.owners, [by_hash.get(name, 0) for name in listed.features])
        scores = listed.uses @ own + weights[-1] * listed.shortfalls
        right = scores[listed.errors == listed.errors.min()]
        return np.logaddexp.reduce(scores + MARGIN * listed.errors) - np.logaddexp.reduce(right)

    expected = (loss(weights + 1e-6 * step) - loss(weights - 1e-6 * step)) / 2e-6
    assert abs(expected) > 0.01
    assert Numbered.of(listed, hashes).slope(weights) @ step == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("base", ["lexicalised", "pcfg"])
def test_it_learns_what_its_base_cannot_see(base):
    right = trees_of(HIGH.format("cake", "forks") + LOW.format("rice", "sauce"))
    right = [tree.with_words(["we", "eat", "fish", *tree.words()[3:]]) for tree in right]
    reranker, sentences = meals_reranker(base), [tree.words() for tree in right]
    assert list(pcfg.parse(pcfg.load(reranker), sentences)) == right
    parser = pcfg.load(pcfg.train(meals(), kind="lexicalised"))
    assert list(pcfg.parse(parser, sentences)) != right
    assert list(pcfg.rerank(reranker, [parser.parses(words, 50) for words in sentences])) == right


def test_a_latent_base_gets_its_options():
    content = pcfg.train(meals()[:2], 1, kind="reranker", base="latent", grammars=1).content
    assert opened(content).base.content == pcfg.train(meals()[:2], 1, grammars=1).content
    assert pcfg.load(pcfg.Model(content), tagged=True).parses("we/NN eat/VB")


def test_weights_are_probabilities_and_the_reasons_sum_to_the_lead():
    reranker = Reranker(opened(meals_reranker("lexicalised").content))
    parses = pcfg.load(pcfg.train(meals(), kind="lexicalised")).parses("we eat rice with forks", 9)
    first, *_, last = choices = reranker.ranked(parses)
    assert sum(math.exp(choice.log_probability) for choice in choices) == pytest.approx(1)
    lead = sum(share for _, share in reranker.reasons(parses, first.place, last.place))
    assert lead == pytest.approx(first.log_probability - last.log_probability)


def test_version_1_reranks_keeps_lines_in_step_and_explains():
    result = run("rerank", "--explain", VERSION_1, stdin=LISTS)
    assert result.out == f"{FORKS}\n\n(NOPARSE eat we)\n{SAUCE}\n"
    assert result.err.startswith("sentence 1: tree 2 beats tree 1 by 1.86\n")
    assert "  +0.52  content heads: eat -> forks\n" in result.err
    assert "  +0.52  without edge: forks NP] |\n" in result.err
    assert "sentence 4: tree 1 beats tree 2" in result.err
    assert str(pcfg.load(VERSION_1).parses("we eat rice with forks")[0].tree) == FORKS


def test_lists_may_be_binarised_and_come_from_several_runs():
    first = "".join(LISTS.splitlines(keepends=True)[:2])
    script = (
        f"pcfg_tool binarise -v2 | pcfg_tool rerank -k2 --tsv {VERSION_1} | pcfg_tool debinarise"
    )
    rows = [line.split("\t") for line in shell(script, stdin=first * 2).out.splitlines()]
    assert [row[:2] for row in rows] == [["1", "1"], ["1", "2"]] * 2
    assert rows[0][3] == rows[2][3] == FORKS


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        ("(S (N a))\n", "stdin:1: expected a number, a rank and a weight"),
        ("1\t1\tnan\t(S (N a))\n", "stdin:1: expected the logarithm of a weight"),
        ("1\t1\t-1\t(S (N a))\n1\t2\t-2\t(S (N b))\n", "stdin:2: this tree has other words"),
    ],
)
def test_a_bad_list_is_named(lists, message):
    assert message in run("rerank", VERSION_1, stdin=lists, status=1).err


def test_the_command_trains_the_same_on_threads_and_reports(tmp_path):
    (dev := tmp_path / "dev").write_text(FORKS + SAUCE)
    text, path = "\n".join(map(str, meals())), tmp_path / "r"
    said = run("train", "--kind", "reranker", "-j2", "--dev", dev, path, stdin=text).err
    assert "F1 100.00; the base has 9" in said and "best trees of its lists 100.00" in said
    assert path.read_bytes() == meals_reranker("lexicalised").content
    assert "base: lexicalised training trees: 48" in " ".join(run("info", path).out.split())


def test_misuse_gets_a_message():
    pets = trees_of(PETS)
    with pytest.raises(ValueError, match="rounds= does not go with base='pcfg'"):
        pcfg.train(pets, 2, kind="reranker", base="pcfg")
    with pytest.raises(ValueError, match="base= takes"):
        pcfg.train(pets, kind="reranker", base="reranker")
    with pytest.raises(ValueError, match="tagged= does not go with a reranker of a plain"):
        pcfg.load(meals_reranker("pcfg"), tagged=True)
    with pytest.raises(pcfg.InputError, match="at least two trees"):
        pcfg.train(pets[:1], kind="reranker")
    with pytest.raises(pcfg.InputError, match="not a reranker"):
        pcfg.rerank(pcfg.train(pets, kind="lexicalised"), [])
    with pytest.raises(pcfg.InputError, match="list 1: expected one tree or more"):
        next(pcfg.rerank(VERSION_1, [[Parse(tree, 0) for tree in pets]]))


@pytest.mark.parametrize(
    "change",
    [
        {"hashes": b"1"},
        {"trust": math.nan},
        {"content_heads": "NP"},
        {"base": Base("latent", VERSION_1.read_bytes())},
    ],
)
def test_a_file_that_makes_no_sense_is_called_damaged(change):
    content = model_bytes(msgspec.structs.replace(opened(VERSION_1.read_bytes()), **change))
    with pytest.raises(pcfg.InputError, match="damaged"):
        pcfg.load(pcfg.Model(content))
