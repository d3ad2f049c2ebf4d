"""Trees as other tools and treebanks write them."""

import pytest

import pcfg_tool as pcfg
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.counts import count
from pcfg_tool.grammar.formats.count_files import count_lines, read_counts
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader, read_tree
from pcfg_tool.trees.clean import clean


def read(text):
    return [str(tree) for tree in TreeReader(Source.of_text(text))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(VP[NUM='sg', TENSE='pres'] walks)", "(VP[NUM='sg',TENSE='pres'] walks)"),
        (
            "(S[]\n  (NP[AGR=[NUM='sg', PER=3], +WH]/NP[A='b c', B=?x] who)\n  (V[-AUX] is))",
            "(S[] (NP[AGR=[NUM='sg',PER=3],+WH]/NP[A='b_c',B=?x] who) (V[-AUX] is))",
        ),
        (
            r"(S[SEM=<all x.(dog(x) -> bark(x))>] (N[SEM=<\x.dog(x)>] dogs))",
            r"(S[SEM=<all_x.-LRB-dog-LRB-x-RRB-_->_bark-LRB-x-RRB--RRB->] "
            r"(N[SEM=<\x.dog-LRB-x-RRB->] dogs))",
        ),
        ("(S (NP Kim) (VP walks)) (p=0.25)", "(S (NP Kim) (VP walks))"),
        ("(S\n  (NP Kim)\n  (VP walks)) (p=1.2e-05)", "(S (NP Kim) (VP walks))"),
        (r"(X \()", "(X -LRB-)"),
        (r"(X \))", "(X -RRB-)"),
        (r"(S (X \() (N f\(x\)) (X \)))", "(S (X -LRB-) (N f-LRB-x-RRB-) (X -RRB-))"),
        ("(S\n (X \\()\n (X \\))\n (N a))", "(S (X -LRB-) (X -RRB-) (N a))"),
        ("(S (N a) (,) («) (...)\n  (.))", "(S (N a) (, ,) (« «) (... ...) (. .))"),
        ("(S (NP (SYM \\))\n  (SYM \\))", "(S (NP (SYM \\)) (SYM \\))"),
    ],
)
def test_other_spellings(text, expected):
    assert read(text) == [expected] == [str(read_tree(text))]


@pytest.mark.parametrize(
    "text",
    [
        r"(S (NP (SYM \)) (CD 1\/2))",
        "(S ([ [) (N a) (] ]))",
        "(S|<[,N,]> ([ [) (S|<N,]> (N a,) (] ])))",
        "(NP[,/,] (, ,) (X[a, b) (Y c]))",
    ],
)
def test_what_only_looks_like_them_stays(text):
    assert read(text) == [text]


@pytest.mark.parametrize("text", ["(S (HYPH ) (N a))", "(S (N))", "(S () (N a))", "(S (-LRB-))"])
def test_a_tag_with_no_word_is_still_an_error(text):
    with pytest.raises(InputError, match="has no word"):
        read(text)


def test_morphology_goes_with_the_functions():
    tree = read_tree("(NP-SB##x=y## (ART-NK##lem=der## Der) (NN##lem=Hund|case=nom## Hund) (# #))")
    assert str(*clean([tree], functions=True)) == "(NP (ART Der) (NN Hund) (# #))"
    assert pcfg.evaluate([tree], clean([tree], functions=True)).tagging_accuracy == 100


def test_a_label_is_one_however_its_accent_is_written():
    trees = [Tree(f"S{e}", [Tree(e, ["a"])]) for e in ("\u00c9", "E\u0301")]
    expected = ({("S\u00c9", ("\u00c9",)): 2}, {("\u00c9", "a"): 2})
    assert count(trees) == expected
    lines = "\n".join(count_lines(count(trees[:1])))
    other = lines.replace("\u00c9", "E\u0301")
    assert read_counts(Source.of_text(f"{lines}\n{other}")) == expected


def test_a_very_wide_node_gets_the_limits_error_and_a_long_chain_is_undone():
    words = [Tree("N", ["a"])] * 300_000
    with pytest.raises(InputError, match="10,000 levels"):
        list(pcfg.binarise([Tree("S", words)]))
    chain = words[0]
    for word in words[2:]:
        chain = Tree("S|<N>", [word, chain])
    (flat,) = pcfg.debinarise([Tree("S", [words[0], chain])])
    assert list(flat.children) == words


@pytest.mark.parametrize("label", ["S", "S|<N>"])
def test_no_stage_recurses_without_a_bound(label):
    tree = Tree("N", ["a"])
    for _ in range(100_000):
        tree = Tree(label, [tree, "b"])
    with pytest.raises(InputError, match="10,000 levels"):
        list(pcfg.binarise([tree]))
    assert next(pcfg.debinarise([tree])).words() == tree.words()
    assert next(clean([tree], empty=True, functions=True)) == tree
