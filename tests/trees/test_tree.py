"""A tree as a sequence of its children, and its spans."""

import copy
import pickle
from xml.etree import ElementTree

import pytest

import pcfg_tool as pcfg
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import read_tree

TREE = read_tree("(S (NP (D a) (N dog)) and (V ran))")


def test_a_tree_is_a_sequence_of_its_children():
    assert len(TREE) == 3 and tuple(TREE) == TREE.children == TREE[:]
    assert (TREE[0][1][0], TREE[1], TREE[-1].label) == ("dog", "and", "V")
    assert next(reversed(TREE)) is TREE[2] and "and" in TREE
    assert Tree("NOPARSE", [])


def test_an_only_child_needs_no_list():
    assert str(Tree("NP", Tree("N", "dog"))) == "(NP (N dog))"


def test_spans_cover_each_nodes_words():
    spans = [(node.label, start, end) for node, start, end in TREE.spans()]
    assert spans == [("S", 0, 4), ("NP", 0, 2), ("D", 0, 1), ("N", 1, 2), ("V", 3, 4)]


def test_a_notebook_gets_a_picture():
    picture = ElementTree.fromstring(TREE._repr_svg_())
    assert picture.tag.endswith("svg") and {"NP", "dog"} <= set(picture.itertext())


@pytest.mark.parametrize("depth", [1, 400, 10_000])
def test_a_tree_of_any_depth_is_pickled_and_copied(depth):
    tree = read_tree("(A b " * depth + "c" + " d)" * depth)
    assert pickle.loads(pickle.dumps(tree)) == copy.deepcopy(tree) == copy.copy(tree) == tree


def test_a_pickle_of_nested_calls_still_opens():
    stored = b"cpcfg_tool.trees.tree_kernel\nTree\n(VN\n(Vdog\nttR."
    assert pickle.loads(stored) == Tree("N", "dog")


def test_half_a_character_is_kept():
    text = "(S (N\ud83d a\ud83d) (V b) (V c))"
    tree = Tree("S", [Tree("N\ud83d", "a\ud83d"), Tree("V", "b"), Tree("V", "c")])
    assert str(tree) == text and {tree} == {read_tree(text)}
    assert list(pcfg.debinarise(pcfg.binarise(pcfg.unk([tree], 0)))) == [tree]
    assert pcfg.induce([tree]).lexicon["N\ud83d", "a\ud83d"] == 1
