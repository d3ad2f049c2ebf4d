"""What the trainers of the lexicalised model, the reranker and the transition model learn from."""

import numpy as np
import pytest

import pcfg_tool as pcfg
from latent_support import trees_of
from pcfg_tool.training.lexicalised.words import RARE, count_words, spelled
from pcfg_tool.training.reranker import learner
from pcfg_tool.training.reranker import run as reranker
from pcfg_tool.training.reranker.examples import Example


def test_a_first_word_loses_its_capital_if_it_is_commoner_without():
    sentences = [["The", "dog"], ["Kim", "saw", "the", "dog"], ["Dogs", "like", "Kim"]]
    assert [words[0] for words in spelled(sentences)] == ["the", "Kim", "Dogs"]


def test_unknown_words_take_after_the_rare_ones_alone():
    words = count_words(
        [["the"]] * (RARE + 1) + [["dog"]] * RARE, [[1]] * (RARE + 1) + [[2]] * RARE
    )
    assert {tag for tags in words.classes.values() for tag in tags} == {2}


def test_head_rules_see_function_tags(tmp_path):
    def content(rule):
        (tmp_path / "heads").write_text(f"S left {rule}\n* left\n")
        trees = trees_of("(S (A (N a)) (B-HD (V b)))")
        model = pcfg.train(trees, kind="lexicalised", heads=tmp_path / "heads")
        return model.content

    assert content("*-HD") == content("B") != content("A")


def test_no_tree_is_parsed_by_a_base_that_has_learnt_it(monkeypatch):
    trees = trees_of("".join(f"(S (N w{number}) (V is))" for number in range(11)))
    learnt, parsed, train, listed = [], [], reranker.trained_base, reranker._listed
    monkeypatch.setattr(reranker, "trained_base", lambda *a: learnt.append(a[0]) or train(*a))
    monkeypatch.setattr(reranker, "_listed", lambda *a: parsed.append(a[1]) or listed(*a))
    pcfg.train(trees, kind="reranker")
    assert [tree for fold in parsed for tree in fold] == trees == learnt[-1]
    for seen, held_out in zip(learnt, parsed):
        assert seen == [tree for tree in trees if tree not in held_out]


def test_a_lists_oracle_is_its_tree_with_the_fewest_errors():
    shapes = "(A (N a) (N b)) (N c)", "(N a) (B (N b) (N c))", "(N a) (C (N b) (N c))"
    first, right, last = trees_of("".join(f"(ROOT (S {shape}))" for shape in shapes))
    lists = reranker.Lists(lambda label, children: (0, 0))
    lists.add([pcfg.Parse(tree, 0) for tree in (first, right, last)], right)
    assert (lists.firsts, lists.oracles) == ([first], [right])


def test_lists_with_nothing_to_teach_leave_the_trust_in_the_base_as_it_was():
    none = np.zeros(0, np.int32)
    tied = Example(np.ones(2), np.array([0.0, -1.0]), np.zeros((2, 0), np.int8), none, none)
    assert learner.learn([tied], 0, lambda: None).trust == pytest.approx(learner.FIRST_TRUST)
