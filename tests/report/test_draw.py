"""Drawings of trees, and their notations."""

import json
import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcswidth

from pcfg_tool import draw
from pcfg_tool.report.drawing import notations, svg, terminal
from pcfg_tool.report.drawing.picture import Look, printed
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import read_tree
from support import ROOT, run
from support import terminal as on_terminal

DOG = "(S (NP (D the) (N dog)) (VP (V barks)))"
PICTURE = """\
      S
   ┌──┴───┐
   NP     VP
 ┌─┴─┐    │
 D   N    V
 │   │    │
the dog barks
"""
NAMES = st.sampled_from(["a", "NP", "a-long-label", "日本語", "cafe\u0301", "<&>", "10\u00a0000"])
TREES = st.recursive(
    st.builds(Tree, NAMES, st.lists(NAMES, min_size=1, max_size=2)),
    lambda trees: st.builds(Tree, NAMES, st.lists(trees | NAMES, min_size=1, max_size=3)),
    max_leaves=10,
)


def texts(document):
    return [e.text for e in ElementTree.fromstring(document).iter() if e.tag.endswith("text")]


def test_a_picture():
    assert run("draw", stdin=DOG * 2).out == f"{PICTURE}\n{PICTURE}"
    assert run("draw", "--ascii", stdin=DOG).out == re.sub("[┌┐┴]", "+", PICTURE).translate(
        str.maketrans("─│", "-|")
    )


def test_a_wide_tree_is_an_outline():
    outline = "S\n├─NP\n│ ├─D the\n│ └─N dog\n└─VP V barks\n"
    assert run("draw", "--width", 12, stdin=DOG).out == outline
    screen = on_terminal(f"echo '{DOG}' | NO_COLOR=1 pcfg_tool draw", columns=12).read()
    assert outline in screen.replace("\r", "")


@pytest.mark.parametrize(("env", "is_coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour(env, is_coloured):
    screen = on_terminal(f"echo '{DOG}' | pcfg_tool draw", env=env).read().replace("\r", "")
    assert ("\x1b[" in screen) == is_coloured
    assert re.sub("\x1b.*?m", "", screen) == PICTURE


@given(TREES)
def test_each_word_stands_under_its_line(tree):
    *_, branches, words = terminal.tree_lines(printed(tree, Look()), terminal.Style(10_000))
    columns = [at for at, joint in enumerate(branches) if joint in "│┌┐┬┼"]
    found = list(re.finditer("[^ ]+", words))
    assert [word[0] for word in found] == tree.words()
    for column, word in zip(columns, found, strict=True):
        assert column == wcswidth(words[: word.start()]) + (wcswidth(word[0]) - 1) // 2


@given(TREES)
def test_notations_hold_the_whole_tree(tree):
    def rebuilt(record):
        return Tree(record["label"], record["children"])

    assert read_tree(notations.brackets(tree)) == tree
    assert json.loads(notations.tree_json(tree), object_hook=rebuilt) == tree
    shown = texts("\n".join(svg.document([svg.tree_figure(printed(tree, Look()))])))
    assert shown[len(tree.nodes()) :] == tree.words()


def test_latex():
    out = run("draw", "--format", "latex", stdin=r"(S (, ,) (X (N 5%_\) a=[b]))").out
    assert out.splitlines() == [
        r"\begin{forest}",
        "[S",
        "  [{,} [{,}]]",
        r"  [X [N [{5\%\_\textbackslash{}}]] [{a=[b]}]]]",
        r"\end{forest}",
    ]


@pytest.mark.parametrize("name", ["text", "brackets", "svg", "latex", "json"])
def test_every_format_takes_odd_trees(name):
    trees = "(X (Y\x07 \x1b[31mred\x9b) <&\u202e)\n(NOPARSE some words)\n(())\n(N dogs dog)\n"
    out = run("draw", "--format", name, stdin=trees).out
    assert not re.search("[\x07\x1b\x9b\u202e]", out)
    assert out.count("NOPARSE") == 2 and "31mred" in out and "dogs" in out
    assert name != "svg" or "<&\\u202e" in texts(out)


@pytest.mark.parametrize("name", ["text", "brackets", "svg", "latex", "json"])
def test_the_deepest_tree_gives_output_of_linear_size(name):
    out = run("draw", "--format", name, stdin="(X (W a) " * 9999 + "(W end)" + ")" * 9999).out
    assert "end" in out and len(out) < 6_000_000


def test_a_tree_is_drawn_before_the_input_ends():
    child = on_terminal("cat | NO_COLOR=1 pcfg_tool draw | cat")
    child.sendline(DOG)
    assert child.expect_exact("the dog barks") == 0
    child.sendeof()


def test_the_readmes_picture_is_current():
    picture = (ROOT / "docs" / "tree.svg").read_text()
    tree = """(ROOT (S (NP (DT The) (JJ old) (NN sailor)) (VP (VBD watched) (NP (DT the) (NN storm))
        (PP (IN from) (NP (DT a) (JJ quiet) (NN harbour)))) (. .)))"""
    assert run("draw", "--format", "svg", stdin=tree).out == picture


@pytest.mark.parametrize("notation", ["text", "svg", "latex"])
def test_brackets_are_drawn_as_brackets(notation):
    tree = "(S (A -LRB-) (B -LSB-x) (C -RRB-))"
    conllu = "1\t-LRB-\t_\tX\t_\t_\t0\troot\t_\t_\n2\t-LSB-x\t_\tX\t_\t_\t1\tdep\t_\t_\n"
    for analysis in (tree, conllu):
        out = run("draw", "--format", notation, stdin=analysis).out
        assert "[x" in out and "(" in out and "B-" not in out


def test_unparsed_dependencies_need_no_other_latex_package():
    out = run("draw", "--format", "latex", stdin=run("deps", stdin="(NOPARSE a &)").out).out
    assert out.startswith("\\begin{dependency}") and "forest" not in out
    assert r"{NOPARSE} \& {a} \& {\symbol{38}} \\" in out and "depedge" not in out


def test_the_leftmost_derivation():
    forms = ["S", "NP VP", "D N VP", "the N VP", "the dog VP", "the dog V", "the dog barks"]
    assert run("draw", "--format", "derivation", stdin=DOG).out.splitlines() == forms
    assert draw(read_tree("(S a (S (-NONE- *)) -RRB-)"), "derivation") == "S\na S )\na )"
    assert draw(read_tree("(S (-NONE- *))"), "derivation") == "S\nε"
    assert draw(read_tree("(NOPARSE a b)"), "derivation") == "NOPARSE a b"


@pytest.mark.parametrize("name", ["text", "svg", "latex", "derivation"])
def test_a_label_is_drawn_with_its_brackets(name):
    out = draw(read_tree("(S-LRB-naps-RRB- (-LRB- a) (X|<-LRB-,-RRB-> b))"), name)
    assert "S(naps)" in out and out.count("-LRB-") >= 2 and "-LRB-,-RRB-" in out
