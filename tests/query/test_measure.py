"""`measure`: its counts by their definitions, and its kernels against plain versions."""

import csv
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pcfg_tool as pcfg
from support import ROOT, SHARED, run

COUNTS = ["W", "S", "C", "T", "DC", "CT", "VP", "CP", "CN"]
SAMPLE = ROOT / "data" / "sample.mrg"
LEFT = "(S (NP (PRP I)) (VP (VBD left)))"


def measured(*trees, **options):
    return list(pcfg.measure(map(pcfg.read_tree, trees), **options))


@pytest.mark.parametrize(
    ("tree", "counts"),
    [
        (f"(ROOT (S {LEFT} (, ,) (CC and) {LEFT} (. .)))", "W5 S1 C2 T2 VP2"),
        (f"(S (NP (PRP I)) (VP (VBP say) (SBAR (IN that) {LEFT})))", "W5 S1 C2 T1 DC1 CT1 VP2 CN1"),
        ("(TOP (S (VP (VB Go))))", "W1 S1 C1 T1 VP1"),
        ("(ROOT (FRAG (NP (JJ big) (NNS cats) (CC or) (NNS dogs))))", "W4 S1 C1 T1 CP1 CN1"),
        ("(ROOT (NP ($ $) (CD 5) (HYPH -) (-RRB- -RRB-)))", "W1 S1"),
        ("(ROOT (SQ (VBZ Is) (NP (PRP it)) (ADJP (JJ so))))", "W3 S1 C1 T1 VP1"),
        ("(S (NP (PRP I)) (VP (VP (VBD ate)) (CC and) (VP (VBD ran))))", "W4 S1 C1 T1 VP1 CP1"),
        (
            "(S (S-NOM (NP-SBJ (-NONE- *)) (VP (VBG Running))) (VP-1 (VBZ helps)))",
            "W2 S1 C1 T1 VP2 CN1",
        ),
        ("(S (-NONE- *))", ""),
    ],
)
def test_counts(tree, counts):
    [row] = measured(tree)
    assert " ".join(f"{name}{row[name]}" for name in COUNTS if row[name]) == counts


def test_ratios_are_of_sums():
    [row] = measured(LEFT, "(NP (DT a) (NN b) (NN c) (NN d))")
    assert (row["MLS"], row["MLC"], row["C/S"], row["height"]) == (3, 6, 0.5, 1.5)
    assert (row["yngve"], row["dependency_distance"]) == (7 / 6, 7 / 4)
    assert measured("(NP (NN a))")[0]["MLC"] is measured()[0]["MLS"] is None


def plain_shapes(node, depth=0, opened=(), closed=0, yngve=0):
    if node.is_preterminal:
        frazier = sum(1.5 if label[0] == "S" else 1 for label in opened)
        yield depth, len(opened), closed, yngve, frazier
        return
    for at, child in enumerate(node):
        later, starts = len(node) - 1 - at, () if at else (*opened, node.label)
        yield from plain_shapes(child, depth + 1, starts, 0 if later else closed + 1, yngve + later)


@given(
    st.recursive(
        st.builds(pcfg.Tree, st.sampled_from(["NN", "SYM", ","]), st.just("w")),
        lambda inner: st.builds(
            pcfg.Tree, st.sampled_from(["S", "SBAR", "NP"]), st.lists(inner, min_size=1, max_size=3)
        ),
        max_leaves=10,
    )
)
def test_shapes_are_as_defined(tree):
    names = ["depth", "opened", "closed", "yngve", "frazier"]
    expected = list(plain_shapes(tree))
    words = pcfg.measure([tree], by="word")
    assert [tuple(row[name] for name in names) for row in words] == expected
    [row] = pcfg.measure([pcfg.Tree("ROOT", [tree])], by="sentence")
    depths, _, _, yngves, fraziers = zip(*expected)
    assert row["height"] == max(depths)
    assert [row["yngve"], row["frazier"]] == [sum(s) / len(s) for s in (yngves, fraziers)]


def test_distances_are_those_of_deps():
    trees = list(pcfg.read_trees(SAMPLE))
    for tree, row in zip(trees, pcfg.measure(trees, by="sentence"), strict=True):
        tokens = pcfg.dependencies(tree, heads="syntactic")
        words = [n for n, token in enumerate(tokens, 1) if token.upos != "PUNCT"]
        heads = [tokens[n - 1].head for n in words]
        lengths = [abs(at - words.index(head)) for at, head in enumerate(heads) if head]
        assert row["dependency_distance"] == (sum(lengths) / len(lengths) if lengths else None)


def test_the_counts_are_the_analysers():
    folder = SHARED / "data" / "masc"
    if not folder.exists():
        pytest.skip("MASC is missing")
    theirs = csv.DictReader(
        (folder / "dev.complexity.tsv").read_text().splitlines(), delimiter="\t"
    )
    ours = pcfg.measure(pcfg.read_trees(folder / "dev.mrg"), by="sentence")
    for row, counts in zip(ours, theirs, strict=True):
        assert {name: str(row[name]) for name in counts} == counts, row["text"]


def test_columns_of_ones_own():
    tree = "(S (NP (-NONE- *)) (VP (VB go) (VP (VBG on))) (. .))"
    own = {"gaps": "-NONE-", "verbal": "VP"}
    assert list(measured(tree, patterns=own)[0].items())[-2:] == [("gaps", 1), ("verbal", 2)]
    assert [row["verbal"] for row in measured(tree, patterns=own, by="word")] == [1, 2, 0]
    with pytest.raises(pcfg.InputError, match="a column 'VP' already"):
        measured(patterns={"VP": "VP"})
    with pytest.raises(ValueError, match="by must be"):
        measured(by="tree")


def test_files_faults_and_offsets(tmp_path):
    tokens = [{"text": "I", "start": 9, "end": 10}, {"text": "@left", "start": 12, "end": 17}]
    fields = {"line": 3, "text": "I  @left", "start": 9, "tree": LEFT, "tokens": tokens}
    lines = [json.dumps(fields | {"file": file}) for file in "aba"]
    lines.insert(1, json.dumps({"file": "a", "tree": "(NOPARSE so)"}))
    (tmp_path / "j").write_text("\n".join(lines))
    (tmp_path / "bad").write_text(f"{LEFT}\n(S (NP\n{LEFT}\n")
    (tmp_path / "empty").write_text("")
    done = run("measure", "j", "missing", "bad", "empty", cwd=tmp_path, status=1)
    rows = [row[:3] for row in csv.reader(done.out.splitlines()[1:])]
    assert rows == [["a", "4", "2"], ["b", "2", "1"], ["bad", "4", "2"], ["empty", "0", "0"]]
    assert all(part in done.err for part in ("missing", "bad:2", "j:2: left out 1 sentence"))
    assert run("measure", "--by=word", "j", cwd=tmp_path).out.endswith(
        "a,3,3,2,12,17,left,'@left,VBD,2,1,2,0,1.0\n"
    )
    assert "\nb,3,1,9,17,I  @left,2,1," in run("measure", "--by=sentence", "j", cwd=tmp_path).out
