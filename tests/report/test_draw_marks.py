"""What `draw` adds to a tree: weights, triangles and highlights; and its newer formats."""

import json
import re
import unicodedata
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from wcwidth import wcswidth

import pcfg_tool as pcfg
from handwritten_support import GRAMMARS
from in_process import call, written
from pcfg_tool.trees import Tree

FISH, FISHING = GRAMMARS / "fish.pcfg", "people fish tanks with rods"
OWL = "(S (NP (D the) (A old) (N owl)) (VP (V eats) (NP (N mice) (NP (-NONE- *)))))"
SCORES = "S → NP VP 0\nNP → we -2\nVP → eat −1\n"


def texts(document):
    return [e.text for e in ElementTree.fromstring(document).iter() if e.tag.endswith("text")]


def draw(tree, *options):
    return call("draw", *options, stdin=tree).out


def test_weights_stand_at_their_nodes_and_above_the_tree():
    tree = "(S (NP (N people)) (VP (V fish) (NP (N tanks))))"
    assert draw(tree, "--weights", FISH).splitlines() == [
        "  weight 0.01764",
        "       S [1]",
        "   ┌─────┴──────┐",
        "   │         VP [0.6]",
        "   │        ┌───┴───┐",
        "NP [0.7]    │    NP [0.7]",
        "   │        │       │",
        "N [0.5]  V [0.6] N [0.2]",
        "   │        │       │",
        " people    fish   tanks",
    ]
    assert texts(draw(tree, "--weights", FISH, "--format", "svg"))[:5] == [
        "weight 0.01764",
        "S",
        "1",
        "VP",
        "0.6",
    ]
    latex = draw(tree, "--weights", FISH, "--format", "latex")
    assert "label=above:{weight 0.01764}" in latex and r"{VP$_{\mathrm{0.6}}$}" in latex
    assert pcfg.draw(pcfg.read_tree(tree), "latex", weights=FISH) + "\n" == latex


def test_weights_as_logarithms_from_two_files_and_of_a_missing_rule(tmp_path):
    scores, tree = written(tmp_path, SCORES, "g.pcfg"), "(S (NP we) (VP eat))"
    out = draw(tree, "--weights", scores, "--log-weights", 2)
    assert "weight -3\n" in out and "NP [-2] VP [-1]" in out
    assert pcfg.draw(pcfg.read_tree(tree), weights=scores, log_weights=2) + "\n" == out
    call("induce", tmp_path / "h", stdin=f"{tree} (S (NP you) (VP eat))")
    files = tmp_path / "h.rules", tmp_path / "h.lexicon", written(tmp_path, tree)
    assert "NP [0.5]" in draw("", "--weights", *files)
    result = call("draw", "--weights", FISH, stdin="\n(S (N people))")
    assert "stdin:2: the grammar lacks the rule S -> N" in result.err
    assert "weight 0\n" in result.out and "S [0]" in result.out and "N [0.5]" in result.out


@pytest.mark.parametrize(
    ("options", "heading"),
    [
        ([], "weight 0.0008232 (ln -7.10231)"),
        (["--linear"], "weight 0.0008232"),
    ],
)
def test_the_weight_of_a_line_of_columns(options, heading):
    line = call("parse", FISH, "--tsv", *options, stdin=FISHING).out
    assert draw(line).splitlines()[0].strip() == texts(draw(line, "--format", "svg"))[0] == heading
    assert "weight" not in draw(line, "--format", "brackets")
    assert draw("1\t1\t-10\t(S a)").startswith("weight -10\n")
    assert draw("1\t1\t-9,5\t(S a)").startswith("weight -9.5\n")
    assert "weight" not in draw("1\t1\t-inf\t(NOPARSE a)")


NAMES = st.sampled_from(["a", "NP", "S[dcl]", "\\", "]", "S\\NP", "-LRB-", "日本語"])
BRANCHES = st.recursive(
    st.builds(Tree, NAMES, st.lists(NAMES, min_size=1, max_size=2)),
    lambda trees: st.builds(Tree, NAMES, st.lists(trees, min_size=1, max_size=3)),
    max_leaves=6,
)


def test_square_brackets():
    square = "[S [NP [D the] [N owl]] [VP hoots]]\n"
    assert draw("(S (NP (D the) (N owl)) (VP hoots))" * 2, "--format", "square") == square * 2


@given(BRANCHES)
def test_square_brackets_read_back(branch):
    tree = Tree("S", [Tree("X", ["x"]), branch])
    assert pcfg.read_tree(pcfg.draw(tree, "square")) == tree


def on_screen(line):
    """The line as the bidi algorithm orders it, for text with no embeddings or European digits."""
    kinds = [{"AL": "R"}.get(kind, kind) for kind in map(unicodedata.bidirectional, line)]
    if next((kind for kind in kinds if kind in ("L", "R")), "L") == "R":
        return line[::-1]
    letters = "".join({"L": "L", "R": "R", "AN": "R"}.get(kind, ".") for kind in kinds)
    for run in re.finditer(r"R(?:[R.]*R)?", letters):
        line = line[: run.start()] + line[run.start() : run.end()][::-1] + line[run.end() :]
    return line.replace("\u200e", "")


@pytest.mark.parametrize("words", ["הכלב אכל עצם", "أكل الولد ١٢٣ ٤٥ تفاحة", "שלום , world עולם"])
def test_words_from_right_to_left_stay_under_their_tags(words):
    tree = Tree("S", [Tree(str(at), [word]) for at, word in enumerate(words.split())])
    *_, tags, _, last = pcfg.draw(tree).splitlines()
    found = list(re.finditer(r"\S+", on_screen(last)))
    assert [sorted(word[0]) for word in found] == list(map(sorted, words.split()))
    assert all(word.start() <= tags.index(str(at)) < word.end() for at, word in enumerate(found))
    assert wcswidth(last) == len(on_screen(last))


def test_a_line_of_arcs_keeps_its_direction():
    tokens = [pcfg.Token("אכל", 0, "root", "VERB", "V"), pcfg.Token("עצם", 1, "obj", "NOUN", "N")]
    ends = [on_screen(line).split()[-1] for line in pcfg.draw(tokens).splitlines()]
    assert ends == ["root", "obj"]


def test_triangles_hide_what_is_inside_them():
    svg = draw(OWL, "--format", "svg", "--triangle", "NP")
    assert sorted(texts(svg)) == sorted(["S", "NP", "VP", "V", "NP", "the old owl", "eats", "mice"])
    assert svg.count('z"') == 2
    latex = draw(OWL, "--format", "latex", "--triangle", "NP < D", "--triangle", "VP")
    assert "[NP [{the old owl}, roof]]" in latex and "[VP [{eats mice}, roof]]" in latex
    assert pcfg.draw(pcfg.read_tree(OWL), "latex", triangle=["NP < D", "VP"]) + "\n" == latex


def test_a_long_sentence_fits_a_page_with_triangles():
    tree = pcfg.read_tree("(S " + ("(NP " + "(NN letters) " * 20 + ")") * 2 + ")")
    whole, folded = (pcfg.draw(tree, "svg", triangle=own) for own in ([], "NP"))
    assert int(ElementTree.fromstring(folded).get("width")) < 500
    assert int(ElementTree.fromstring(whole).get("width")) > 2000
    assert " ".join(texts(folded)).count("letters") == 40
    assert "align=center" in pcfg.draw(tree, "latex", triangle="NP")


def test_a_highlight_lies_behind_the_matching_phrase_alone():
    picture = ElementTree.fromstring(draw(OWL, "--format", "svg", "--highlight", "NP < D"))
    [box] = picture.findall("*/{*}rect")
    left, top, wide = (int(box.get(side)) for side in ("x", "y", "width"))
    inside = [
        text.text
        for text in picture.findall("*/{*}text")
        if left < int(text.get("x")) < left + wide and int(text.get("y")) > top
    ]
    assert inside == ["NP", "D", "A", "N", "the", "old", "owl"]
    latex = draw(OWL, "--format", "latex", "--highlight", "owl", "--no-tags")
    assert "[NP [the] [old] [owl, for tree={fill=yellow!40}]]" in latex


def test_no_tags_and_no_colour():
    options = "--no-tags", "--mono", "--highlight", "VP"
    svg = draw(OWL.replace("owl", '"#f00"'), "--format", "svg", *options)
    assert not {"D", "A", "N", "V"} & set(texts(svg)) and '"#f00"' in texts(svg)
    assert set(re.findall('(?:fill|stroke)="#(.*?)"', svg)) == {"000", "fff", "e4e4e4"}
    assert "yellow" not in draw(OWL, "--format", "latex", *options)
    assert draw("(S (N owls) (V hoot))", "--no-tags").split()[-3:] == ["┌─┴──┐", "owls", "hoot"]


@pytest.mark.parametrize(
    "options",
    [
        ["--triangle", "NP"],
        ["--format", "json", "--no-tags"],
        ["--format", "square", "--weights", FISH],
    ],
)
def test_what_a_format_cannot_show_is_refused(options):
    assert "does not go with --format" in call("draw", *options, stdin=OWL, status=2).err


def listed(page):
    return json.loads(re.search('(?s)id="data">(.*?)</script>', page)[1])[1:]


def test_the_page_loses_no_tree_to_a_bad_one_or_a_missing_file(tmp_path):
    trees = written(tmp_path, "(S a)\n(S b))\n(S c)\n")
    result = call("draw", "--format", "html", tmp_path / "gone", trees, status=1)
    assert "gone" in result.err and "g.txt:2" in result.err and result.out.endswith("</html>\n")
    assert {"a", "c"} <= {tree["nodes"][-1] for tree in listed(result.out)}
    call("draw", "--format", "html", "--skip-bad", trees)


def test_python_draws_many_sentences_on_a_page():
    parsed = pcfg.parse_text(pcfg.load(FISH), f"{FISHING}\n\npeople fish rods", raw=False)
    first, second = listed(pcfg.draw(parsed, "html"))
    assert (first["text"], second["line"]) == (FISHING, 3)
    assert set(first["confidences"].values()) <= {99, 100}
