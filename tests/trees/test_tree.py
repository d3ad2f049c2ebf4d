"""A tree as a sequence of its children, and its spans."""

from xml.etree import ElementTree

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
