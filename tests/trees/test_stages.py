"""The tree kernels against plain versions, and the round trips."""

from collections import Counter, defaultdict

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import pcfg_tool as pcfg
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.counts import count, induce
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import binarise, debinarise
from pcfg_tool.trees.brackets import TreeReader, read_tree
from pcfg_tool.trees.unknown import replace_rare, signature
from support import run

LABELS = st.sampled_from(["S", "LONG" * 9, "NP-SBJ", ",", "ADVP|PRT", "-LRB-", "É", "P+D", "+"])
WORDS = st.sampled_from(["a", "S", "^", "|", "café", "10\xa0000", "猫", "A-1"])


def trees(leaves):
    def above(children):
        return st.builds(Tree, LABELS, st.lists(children, min_size=1, max_size=5))

    return above(st.recursive(leaves, above, max_leaves=12))


TAGGED = trees(st.builds(Tree, LABELS, st.tuples(WORDS)))
ANY = trees(WORDS)


def plain_text(tree):
    if isinstance(tree, str):
        return tree
    return f"({tree.label} {' '.join(map(plain_text, tree.children))})"


def plain_words(tree):
    return [tree] if isinstance(tree, str) else [w for c in tree.children for w in plain_words(c)]


def plain_binarised(tree, horizontal, vertical, ancestors=()):
    if tree.is_preterminal:
        return tree
    known = ancestors[: vertical - 1]
    history = f"^<{','.join(known)}>" if known else ""

    def chain(label, children):
        below = [
            plain_binarised(c, horizontal, vertical, (tree.label, *known)) for c in children[:2]
        ]
        if len(children) > 2:
            rest = ",".join(child.label for child in children[1:][:horizontal])
            below[1] = chain(f"{tree.label}|<{rest}>", children[1:])
        return Tree(label + history, below)

    return chain(tree.label, tree.children)


@given(ANY, st.sampled_from([" ", "\n  ", "\t", "\r\n\t"]))
def test_a_tree_prints_plainly_and_reads_back(tree, space):
    text = plain_text(tree)
    assert str(tree) == text
    assert tree.words() == plain_words(tree) == [word for word, _ in tree.tagged()]
    loose = text.replace(" ", space).replace(")", space + ")")
    assert list(TreeReader(Source.of_text(f"{loose}\n{text}"))) == [tree, tree]


def test_a_tree_larger_than_the_walks_first_memory():
    tree = Tree("S", [Tree("A", ["a"] * 3000), *[Tree("B", ["b", Tree("C", "cd")])] * 900])
    assert str(tree) == plain_text(tree)
    assert tree.with_words(map(str.upper, tree.words())) == read_tree(str(tree).upper())


@given(TAGGED, st.integers(0, 3), st.integers(1, 3))
def test_binarise_is_the_plain_version(tree, horizontal, vertical):
    (found,) = binarise([tree], horizontal, vertical)
    assert found == plain_binarised(tree, horizontal, vertical)


@given(TAGGED, st.integers(1, 3))
def test_without_splitting_phrases_only_get_their_ancestors(tree, vertical):
    def annotated(node, known):
        if node.is_preterminal:
            return node
        above = (node.label, *known)[: vertical - 1]
        label = f"{node.label}^<{','.join(known)}>" if known else node.label
        return Tree(label, [annotated(child, above) for child in node.children])

    (found,) = binarise([tree], vertical=vertical, split=False)
    assert found == annotated(tree, ())
    assert list(debinarise([found])) == [tree]


@given(ANY, st.integers(0, 3), st.integers(1, 3))
def test_debinarise_undoes_binarise(tree, horizontal, vertical):
    (found,) = binarise([tree], horizontal, vertical)
    assert all(len(node.children) <= 2 for node in found.nodes())
    assert list(debinarise([found])) == [tree]


@given(TAGGED, st.integers(0, 2), st.integers(1, 3))
def test_collapsed_trees_are_strictly_binary_and_come_back(tree, horizontal, vertical):
    (found,) = pcfg.binarise([tree], horizontal, vertical, collapse=True)
    assert all(len(node) == 2 or node.is_preterminal for node in found.nodes())
    assert list(pcfg.debinarise([found], collapse=True)) == [tree]


def test_the_commands_collapse_all_but_the_start_symbol():
    plain = "(ROOT (S (VP (V go) (NP (N+N home)))))\n"
    collapsed = run("binarise", "--collapse", stdin=plain).out
    assert collapsed == "(ROOT (S+VP (V go) (NP+N%2BN home)))\n"
    assert run("debinarise", "--collapse", stdin=collapsed).out == plain


@given(st.lists(ANY, max_size=3), st.integers(0, 3))
def test_rare_words_alone_are_replaced(treebank, threshold):
    counts = Counter(word for tree in treebank for word in tree.words())
    expected = [
        tree.with_words(
            signature(word, at) if counts[word] <= threshold else word
            for at, word in enumerate(tree.words())
        )
        for tree in treebank
    ]
    assert list(replace_rare(treebank, threshold, signature)) == list(map(str, expected))


@given(st.lists(TAGGED, min_size=1, max_size=4))
def test_counts_are_plain_counts_and_the_grammar_is_proper(treebank):
    nodes = [node for tree in treebank for node in tree.nodes()]
    rules = Counter(
        (n.label, tuple(c.label for c in n.children)) for n in nodes if not n.is_preterminal
    )
    assert count(treebank) == (
        rules,
        Counter((n.label, *n.children) for n in nodes if n.is_preterminal),
    )
    totals = defaultdict(float)
    for (parent, _), weight in induce(treebank).productions().items():
        totals[parent] += weight
    assert list(totals.values()) == pytest.approx([1] * len(totals))


def test_counts_survive_more_entries_than_the_table_of_recent_ones():
    treebank = [Tree("N", [str(number)]) for number in range(70_000)]
    assert count(treebank * 2).lexicon == {("N", str(number)): 2 for number in range(70_000)}


@pytest.mark.parametrize(
    ("word", "expected"),
    {
        "USA": "UNK-AC",
        "CAPS": "UNK-AC-s",
        "word": "UNK-L-d",
        "1984": "UNK-S-N",
        "cloud9": "UNK-L-n",
        "A-Z": "UNK-AC-H",
        "Dr.": "UNK-C-P",
        "1,5": "UNK-S-n-C",
        "äöü": "UNK-L",
        "猫": "UNK-U",
    }.items(),
)
def test_signatures(word, expected):
    assert signature(word, 1) == expected


def test_the_first_words_capital_is_a_case_of_its_own():
    assert signature("Me", 0) == "UNK-SC"


@given(st.lists(st.sampled_from([*"()) \n\0a#", "(ROOT ", "(NOPARSE", "(A b)", "\xa0"])))
@example(["(NOPARSE", "(A b)", ")"])
def test_any_text_gives_trees_that_read_back_or_errors_with_places(parts):
    faults = []
    try:
        found = list(TreeReader(Source.of_text("".join(parts)), faults.append))
    except InputError as error:
        found, faults = [], [error]
    assert all(fault.place for fault in faults)
    assert list(TreeReader(Source.of_text("\n".join(map(str, found))))) == found


def test_a_growing_vocabulary_keeps_its_counts():
    treebank = [Tree("N", [f"w{number % 3000}"]) for number in range(5000)]
    found = list(replace_rare(treebank, 1, lambda word, _: "UNK"))
    assert found == ["(N UNK)" if 2000 <= at < 3000 else str(treebank[at]) for at in range(5000)]
