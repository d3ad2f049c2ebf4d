"""The flat tree's kernels against plain versions."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.brackets_kernel import Lines, parse_tree
from pcfg_tool.trees.clean import bare_label, bare_tag, clean
from pcfg_tool.trees.flat_kernel import flattened
from pcfg_tool.trees.formats import penn
from pcfg_tool.trees.printing_kernel import Printer
from pcfg_tool.trees.sentences import sentence
from pcfg_tool.trees.unknown import RareWords, signature

LABELS = st.sampled_from(["S", "NP-SBJ=1", "-NONE-", "E\u0301-1", "NN-HD##a=b##", "LONG" * 9, "$"])
WORDS = st.sampled_from(["a", "-NONE-", "&!", "seven77", "eight888", "x" * 16, "é" * 9])


def above(children):
    return st.builds(Tree, LABELS, st.lists(children, min_size=1, max_size=4))


TREES = above(st.recursive(WORDS, above, max_leaves=10))
PIECES = st.sampled_from(
    [
        *"())  \t[]a#\xa0\\\n",
        *("\n ", "(ROOT ", "(A b)", "(A b)\n", "( (S (A a)\n (B b)) )\n", "(NOPARSE ", "(X \\)"),
        *("(N[a=b, c] x)", "(N[x/y] z)", "(.)", "(ID x)", "(IP (N *T*-1))", "2 "),
    ]
)


def plain_parse(text):
    opened = [[]]
    for token in re.findall(r"[()]|[^() \t\n]+", text):
        if token == "(":
            opened.append([])
        elif token == ")":
            label, *children = opened.pop()
            opened[-1].append(Tree(label, children))
        else:
            opened[-1].append(token)
    return opened[0][0]


def plain_cleaned(tree, empty, functions, wrap):
    if isinstance(tree, str):
        return tree
    children = [kept for c in tree if (kept := plain_cleaned(c, empty, functions, wrap))]
    if empty and (tree.label == "-NONE-" or not children):
        return None
    if wrap and len(children) > 1:
        children = [Tree(f"'{c}'", c) if isinstance(c, str) else c for c in children]
    bare = bare_tag if tree.is_preterminal else bare_label
    return Tree(bare(tree.label) if functions else tree.label, children)


def printed(trees, columns="", **options):
    blocks = []
    Printer(blocks.append, **options).lines(trees, columns)
    return b"".join(blocks).decode()


@given(TREES, st.lists(st.sampled_from(["", "", " ", "\t", "\n "]), min_size=1))
def test_any_spacing_reads_as_the_plain_version_does_and_prints_tidily(tree, gaps):
    spaces = iter(gaps * 300)
    text = re.sub(r" ?([()]) ?", lambda sign: next(spaces) + sign[1] + next(spaces), str(tree))
    for spelling in (text, str(tree)):
        _, flat = TreeReader(Source.of_text("(A a)\n" + spelling)).flat()
        assert flat.tree() == parse_tree(spelling) == plain_parse(spelling) == tree
        assert str(flat) == str(tree)


@settings(max_examples=300)
@given(st.lists(PIECES, max_size=8), st.booleans(), st.booleans(), st.booleans())
def test_plain_trees_are_what_the_careful_reader_makes_of_them(pieces, skips, blanks, childless):
    class NeverPlain:
        def __init__(self, *arguments, **options):
            self._lines = Lines(*arguments, **options)

        def __getattr__(self, name):
            return (lambda: False) if name == "has_tree" else getattr(self._lines, name)

    def outcome():
        source, found = Source.of_text("(A a)\n" + "".join(pieces)), []
        on_bad = (lambda fault: found.append(str(fault))) if skips else None
        reader = TreeReader(source, on_bad, blanks=blanks, childless=childless)
        try:
            found.extend((reader.line, tree) for tree in reader)
        except InputError as error:
            found.append(str(error))
        return found

    quick = outcome()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(penn, "Lines", NeverPlain)
        assert quick == outcome()


@given(TREES, st.booleans(), st.booleans(), st.booleans())
def test_cleaning_is_the_plain_version(tree, empty, functions, wrap):
    found = next(clean([tree], empty=empty, functions=functions, wrap=wrap), None)
    assert found == plain_cleaned(tree, empty, functions, wrap)


def test_more_labels_than_are_remembered_are_still_stripped():
    tree = Tree("S", [Tree(f"E\u0301-{number}", Tree("N", "a")) for number in range(70_000)])
    assert {child.label for child in next(clean([tree], functions=True))} == {"É"}


@given(st.lists(TREES, max_size=3))
def test_lines_and_sentences_are_printed_plainly(trees):
    flats = [*map(flattened, trees), None]
    assert printed(flats, "2 ") == "".join(f"2 {tree}\n" for tree in trees)
    sentences = "".join(" ".join(sentence(tree)) + "\n" for tree in trees) + "\n"
    assert printed(flats, sentences=True, keeps_blanks=True) == sentences


def test_deep_trees_and_many_of_them_are_printed_whole():
    text = "(A " * 40 + "a" + ")" * 40
    assert printed([flattened(parse_tree(text))] * 1000) == f"{text}\n" * 1000


def test_the_lines_before_an_error_are_printed():
    blocks = []
    with pytest.raises(ValueError, match="closing bracket"):
        Printer(blocks.append).lines(flattened(parse_tree(text)) for text in ("(A a)", "(B"))
    assert blocks == [b"(A a)\n"]


def test_rare_words_are_found_behind_columns_and_counts_and_not_in_noparse():
    lines = "\n1\t1\t(\t(A Bc (A Bc))\n3 (A d)\n7\t1\t0\t(A e)\n(NOPARSE e f)\n"
    expected = lines.replace("Bc (A Bc", "UNK-SC (A UNK-C").replace("(A e", "(A UNK-L")
    own, given = RareWords(2, signature), RareWords(2, signature, {"d": 3, "e": 2})
    assert own.take(lines.encode()) + b"".join(own.rest()) == expected.encode()
    assert given.take(lines.encode()) == expected.encode()
