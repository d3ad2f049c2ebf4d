"""grep's tables, concordances and known constructions."""

import csv
import io
import json

import pytest
from wcwidth import wcswidth

import pcfg_tool as pcfg
from pcfg_tool.files.source import Source
from pcfg_tool.query import totals
from pcfg_tool.query.library import known_patterns, read_entries
from support import run, terminal

TREE = (
    "(ROOT (S (NP (DT The) (NNS mice)) (VP (VBD were) (RB n't) (VP (VBN fed) (NP (-NONE- *))"
    " (NP (SYM =1+1) (-LRB- -LRB-)))) (. .)))"
)
TEXT = "The mice\nweren't  fed =1+1(."


def record(file, start=100):
    tokens, end = [], 0
    for word in ["The", "mice", "were", "n't", "fed", "=1+1", "(", "."]:
        end = TEXT.index(word, end) + len(word)
        tokens.append({"text": word, "start": start + end - len(word), "end": start + end})
    fields = {"file": file, "line": 7, "text": TEXT, "start": start, "tree": TREE, "tokens": tokens}
    return json.dumps(fields) + "\n"


def table(*arguments, **options):
    out = run("grep", "--table", *arguments, **options).out
    return list(csv.reader(io.StringIO(out, newline="")))


def test_text_is_as_typed_and_else_tokens():
    pattern = "VP < VBN=verb >> (S < NP=left) < (NP=object < SYM) ?< PP=place"
    header, typed, plain = table(pattern, stdin=record("a, b.txt") + TREE)
    assert ",".join(header) == (
        "file,line,start,end,label,left,match,right,verb,verb_lemma,left_,left_lemma,"
        "object,object_lemma,place,place_lemma"
    )
    assert typed[:8] == ["a, b.txt", "7", "118", "127", "VP", "The mice\nweren't", "fed =1+1(", "."]
    assert typed[8:] == ["fed", "feed", "The mice", "mouse", "'=1+1(", "'=1+1", "", ""]
    assert plain[:8] == ["stdin", "2", "", "", "VP", "The mice were n't", "fed =1+1 (", "."]
    assert plain[8:12] == typed[8:12]


def test_a_row_for_each_name_and_pattern():
    rows = table("--name", "w", "-e", "NP < DT|NNS=w", "-e", "VBN=w", stdin=TREE)
    assert [row[8:] for row in rows] == [
        ["w", "w_lemma", "pattern"],
        ["The", "the", "NP < DT|NNS=w"],
        ["mice", "mouse", "NP < DT|NNS=w"],
        ["fed", "feed", "VBN=w"],
    ]


def test_an_empty_element_has_no_offsets_and_no_lemma():
    _, row = table("NP=gap < -NONE-", stdin=record("a"))
    assert row[2:4] + row[6:7] + row[8:] == ["", "", "*", "*", ""]


def test_a_fault_loses_no_other_row(tmp_path):
    (tmp_path / "a").write_text(f"{TREE}\n(ROOT (S (NP (DT x)\n{TREE}\n")
    done = run("grep", "--table", "VBN", "missing", "a", cwd=tmp_path, status=2)
    assert [line[:3] for line in done.out.splitlines()[1:]] == ["a,1", "a,3"]
    assert "missing" in done.err and "a:2" in done.err


def test_counts_by_file_and_pattern(tmp_path):
    (tmp_path / "mixed").write_text(record("a") + record("b") + record("a"))
    (tmp_path / "empty").write_text("")
    (tmp_path / "patterns").write_text("NP\n# none\nPP\n  < IN\n")
    assert table("-c", "--known=passive", "-f", "patterns", "mixed", "empty", cwd=tmp_path) == [
        ["file", "passive", "NP", "PP < IN"],
        ["a", "2", "6", "0"],
        ["b", "1", "3", "0"],
        ["empty", "0", "0", "0"],
    ]


def test_few_files_are_held(monkeypatch):
    monkeypatch.setattr(totals, "_MOST_OPEN", 2)
    reported = []
    sums = totals.FileTotals(lambda *row: reported.append(row))
    for file in "abac":
        sums.add(file, [1])
    assert reported == [("a", (2,))]


def test_a_concordance_fits_its_terminal(tmp_path):
    lefts = ["我们 " * 30, "a\x1b ", "word " * 40]
    trees = (
        f"(S {''.join(f'(W {w})' for w in left.split())} (V go) {'(W on)' * 40})" for left in lefts
    )
    (tmp_path / "t").write_text("\n".join(trees))
    child = terminal("pcfg_tool grep --kwic V t", cwd=tmp_path, env={"NO_COLOR": "1"})
    lines = [line.rpartition("\r")[2] for line in child.read().split("\r\n") if "  go  " in line]
    assert len(lines) == 3 and max(map(wcswidth, lines)) <= 80 and "\x1b" not in "".join(lines)
    assert wcswidth(run("grep", "--kwic", "-m1", "S", tmp_path / "t").out.strip()) <= 120
    assert len({wcswidth(line.partition("  go  ")[0]) for line in lines}) == 1


def relative(inside):
    return f"(NP (NP (NN man)) (SBAR {inside}))"


WHO_LEFT = relative("(WHNP (WP who)) (S (VP (VBD left)))")
I_SAW = relative("(S (NP (PRP I)) (VP (VBD saw)))")
# A tree that has the construction, the words of its names, and a near miss.
KNOWN = {
    "passive": (
        "(S (NP (PRP It)) (VP (VBD was) (VP (VBN sold) (PP (IN by) (NP (NNP Al))))))",
        "sold It Al",
        "(S (NP (PRP It)) (VP (VBZ has) (VP (VP (VBN sold)) (CC and) (VP (VBN gone)))))",
    ),
    "relative-clause": (I_SAW, "man", "(NP (NN fact) (SBAR (IN that) (S (VP (VBD left)))))"),
    "subject-relative": (WHO_LEFT, "man", I_SAW),
    "object-relative": (I_SAW, "man", relative("(S (NP (PRP I)) (VP (VBD ate) (NP (NN pie))))")),
    "question": ("(SBARQ (WHNP (WP Who)) (SQ (VP (VBD left))))", "", WHO_LEFT),
    "imperative": (
        "(S (VP (VB Do) (RB n't) (VP (VB go))))",
        "go",
        "(VP (VBD let) (S (NP (PRP me)) (VP (VB go))))",
    ),
    "coordination": ("(NP (NN a) (CC or) (NN b))", "or", "(S (CC But) (NP (PRP I)) (VP (VB go)))"),
    "existential": (
        "(S (NP (EX There)) (VP (MD may) (VP (VB be) (NP (NN rain)))))",
        "rain",
        "(S (NP (PRP I)) (VP (VBP am) (ADVP (RB there))))",
    ),
    "subject-verb-object": (
        "(S (NP (PRP I)) (VP (VBD gave) (NP (PRP him)) (NP (NN tea)) (NP (NN today))))",
        "I gave tea",
        "(S (NP (PRP I)) (VP (VBP am) (NP (NNP Al))))",
    ),
}


@pytest.mark.parametrize("name", known_patterns())
def test_known_constructions(name):
    tree, named, other = KNOWN[name]
    [found] = pcfg.grep(name, map(pcfg.read_tree, [other, tree]), known=True)
    assert found.tree_number == 1
    assert [word for node in found.names.values() for word in node.words()] == named.split()


def test_the_list_of_known_constructions():
    assert all(entry.description for entry in known_patterns().values())
    assert all(f"\n{name}  " in "\n" + run("grep", "--known=list").out for name in KNOWN)
    assert "there are passive, " in run("grep", "--known", "pasive", status=2).err


def test_a_file_of_named_patterns():
    text = "{n}: NN|NNS\n\n# Plain.\nbare nouns\tNP <: {n}\n  # why\n  > S\nb/c = A : B\n"
    entries = read_entries(Source.of_text(text))
    assert entries == [
        ("bare nouns", "NP <: NN|NNS > S", "Plain.", "text:4"),
        ("b/c", "A : B", "", "text:7"),
    ]
    for bad, cause in [("a: A\nNP < PP", "text:2: expected a name"), ("# no", "no pattern")]:
        with pytest.raises(pcfg.InputError, match=cause):
            read_entries(Source.of_text(bad))
