"""The shortcut for plain lines gives what the reader of brackets gives."""

from hypothesis import given, settings
from hypothesis import strategies as st

from pcfg_tool.files.source import Source
from pcfg_tool.query.nodes_kernel import Axis, Verdicts, index_of
from pcfg_tool.query.reading import IndexReader
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader

ATOMS = st.sampled_from(["a", "é", "seven77", "eight888", "eight889", "\\", "\xa0"])
TREES = st.recursive(
    st.builds(Tree, ATOMS, ATOMS),
    lambda inner: st.builds(Tree, ATOMS, st.lists(inner, min_size=1, max_size=3)),
    max_leaves=6,
)


def facts(index):
    return [
        (
            (index.item(n), index.text(n), index.label(n), index.words(n), index.parent(n)),
            [list(index.of([n]).step(axis, -1, False, None)) for axis in Axis if axis != Axis.HEAD],
        )
        for n in range(index.size)
    ]


@given(TREES, ATOMS)
def test_a_printed_tree_takes_the_shortcut(tree, label):
    [index] = IndexReader(Source.of_text(f"{tree}\n"))
    assert (index.tree, facts(index)) == (tree, facts(index_of(tree)))
    passed = index.everything().labelled(Verdicts(label.__eq__))
    assert list(passed) == [n for n in range(index.size) if index.label(n) == label]


@settings(max_examples=100)
@given(TREES, st.integers(0, 99), st.integers(0, 2), st.text("() a[\t\n", max_size=2))
def test_a_changed_line_is_read_alike(tree, place, cut, put):
    place %= len(line := str(tree)) + 1
    text = f"(A (B c))\n{line[:place]}{put}{line[place + cut :]}\n"
    indexes = IndexReader(Source.of_text(text), on_bad=id)
    trees = TreeReader(Source.of_text(text), id, childless=True)
    assert [(i.tree, facts(i)) for i in indexes] == [(t, facts(index_of(t))) for t in trees]
