"""Files as people have them, bad input, and the limits."""

import gzip
import math
import re

import pytest

from support import run, shell

TREES = "(ROOT (NP (D the) (N café)) (VP (V shut)))\n(ROOT (NP (N 10\xa0000)) (VP (V fell)))\n"
SENTENCES = "the café shut\n10\xa0000 fell\n"
WAYS_TO_SAVE = {
    "byte-order marks": lambda text: "".join("\ufeff" + s for s in text.splitlines(True)).encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "spaces and tabs": lambda text: re.sub(
        "(?m)^(.+)$", r"  \1 ", text.replace(" ", "\t")
    ).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip, joined by cat": lambda text: b"".join(
        map(gzip.compress, text.encode().splitlines(True))
    ),
    "Windows-1252": lambda text: text.encode("cp1252"),
}
FILTERS = ["read", "words", "binarise", "debinarise", "unk -t 0", "smooth -t 1", "count", "induce"]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("home")
    shell("pcfg_tool induce g; pcfg_tool outside g g", TREES, cwd=folder)
    (folder / "counts").write_text(run("count", stdin=TREES).out)
    (folder / "catalan.rules").write_text("ROOT -> ROOT ROOT 0.001\n")
    (folder / "catalan.lexicon").write_text("ROOT a 1e-20\n")
    return folder


def grammar(folder, rules, lexicon="A a 1\n"):
    (folder / "g.rules").write_text(rules)
    (folder / "g.lexicon").write_text(lexicon)
    return folder / "g.rules", folder / "g.lexicon"


@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_any_way_of_saving_reads_as_the_clean_file(home, tmp_path, way):
    save = WAYS_TO_SAVE[way]
    for name in ("g.rules", "g.lexicon", "g.outside", "counts"):
        (tmp_path / name).write_bytes(save((home / name).read_text()))
    parsed = run("parse", "g", "-a", "g.outside", stdin=save(SENTENCES), cwd=tmp_path)
    assert parsed.out == TREES
    assert run("normalise", stdin=(tmp_path / "counts").read_bytes()).out.count("café") == 2
    (tmp_path / "trees").write_bytes(save(TREES))
    read = run("read", tmp_path / "trees", env={"LC_ALL": "C"})
    assert read.out == TREES
    assert read.err.count("warning") == (way == "Windows-1252")


@pytest.mark.parametrize("command", [*FILTERS, "score g"])
def test_every_tree_command_reads_through_the_same_layer(home, command):
    raw = gzip.compress(("% header\n" + TREES.replace(" (", "\r\n  (")).encode("utf-16"))
    found, clean = (run(*command.split(), stdin=given, cwd=home) for given in (raw, TREES))
    assert found == clean and clean.out


def test_encoding_names_another():
    assert run("words", "--encoding", "koi8-r", stdin="(A да)".encode("koi8-r")).out == "да\n"


@pytest.mark.parametrize("command", [*FILTERS[:-1], "parse g", "score g"])
def test_empty_input_gives_empty_output(home, command):
    assert run(*command.split(), cwd=home) == ("", "", 0)


@pytest.mark.parametrize("command", ["induce", "normalise"])
def test_no_grammar_is_written_from_nothing(tmp_path, command):
    assert "no trees" in run(command, "g", status=1, cwd=tmp_path).err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("command", ["read", "parse", "compile"])
def test_what_is_no_text_file_gets_a_message(tmp_path, command):
    (tmp_path / "picture").write_bytes(b"\x89PNG\r\n\x1a\n\0\0")
    (tmp_path / "workbook").write_bytes(b"PK\x03\x04\0\0")
    (tmp_path / "folder").mkdir()
    for name, cause in [("gone", "No such"), *((n, n) for n in ("picture", "workbook", "folder"))]:
        assert re.search(f"{name}: .*{cause}", run(command, name, status=1, cwd=tmp_path).err)


def test_a_full_disk_leaves_the_earlier_files(tmp_path):
    run("induce", "g", stdin=TREES, cwd=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    many = "".join(f"(ROOT (N word{number}))\n" for number in range(2000))
    result = shell("ulimit -f 1; pcfg_tool induce g", many, status=1, cwd=tmp_path)
    assert "g.lexicon: cannot write" in result.err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    assert "No space" in shell("pcfg_tool read > /dev/full", TREES, status=1).err


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("(A\n(B b)\n\n   (C c))\n\n(D d) (E e)", "(A (B b) (C c))\n(D d)\n(E e)\n"),
        ("( (S (NP-SBJ (NN rain) ) ) )", "(ROOT (S (NP-SBJ (NN rain))))\n"),
        ("*x* (c) *x*\n% a\n;; b\n# c\n(# #)", "(# #)\n"),
    ],
)
def test_layouts(given, expected):
    assert run("read", stdin=given).out == expected


def test_cleaning_is_asked_for():
    tree = "(S (NP-SBJ-1 (-NONE- *)) (VP=2 (VB go) (-LRB- -LRB-)))\n"
    assert run("read", stdin=tree).out == tree
    cleaned = run("read", "--drop-empty", "--strip-functions", stdin=tree).out
    assert cleaned == "(S (VP (VB go) (-LRB- -LRB-)))\n"


def test_a_word_with_a_sibling():
    tree = "(E (E 1) + (E 2))\n"
    assert shell("pcfg-binarise -v 2 | pcfg-debinarise", tree).out == tree
    assert re.search("stdin:1: .*read --wrap-words", run("count", stdin=tree, status=1).err)
    assert "E -> E '+' E" in shell("pcfg-read --wrap-words | pcfg_tool induce", tree).out


@pytest.mark.parametrize("root", ["ROOT", "S"])
@pytest.mark.parametrize("bad", ["(A (B b)", "(A (B b)))", "()", "(HYPH )"])
def test_a_bad_tree_is_named_or_skipped(tmp_path, root, bad):
    good = f"({root} (A a))\n"
    treebank = f"{good}({root} {bad})\n{good * 998}"
    assert "stdin:2: " in run("induce", "g", stdin=treebank, status=1, cwd=tmp_path).err
    assert not list(tmp_path.iterdir())
    skipped = run("read", "--skip-bad", stdin=treebank)
    assert skipped.out == good * 999 and "skipped 1 bad tree" in skipped.err


def test_noparse_lines_pass_and_are_not_counted():
    line = "(NOPARSE a b c)\n"
    script = "pcfg-read | pcfg-binarise | pcfg-unk -t 9 | pcfg-smooth -t 9 | pcfg-debinarise"
    assert shell(script, line).out == line
    counted = run("count", stdin=line + TREES)
    assert counted.out == run("count", stdin=TREES).out and "NOPARSE" in counted.err


def test_sentences_for_trees_and_the_reverse(home):
    assert "sentences" in run("binarise", stdin=SENTENCES, status=1).err
    assert "this is a tree" in run("parse", home / "g", stdin=TREES, status=1).err


def test_a_combining_accent_is_found_and_printed_as_typed(home):
    found = run("parse", home / "g", stdin="the cafe\u0301 shut").out
    assert found == "(ROOT (NP (D the) (N cafe\u0301)) (VP (V shut)))\n"


def test_each_line_gets_a_line_and_a_reason(home):
    given = "\nthe bar shut\nshut the\n:-)\n"
    result = run("parse", home / "g", stdin=given)
    assert result.out == "\n(NOPARSE the bar shut)\n(NOPARSE shut the)\n(NOPARSE :--RRB-)\n"
    assert re.search("stdin:2: .*'bar'.*-u.*\n.*stdin:3: .*cannot join", result.err)
    assert run("parse", home / "g", "--quiet", stdin=given) == (result.out, "", 0)


def test_brackets_are_looked_up_by_their_names(tmp_path):
    files = grammar(tmp_path, "ROOT -> A A A 1\n", "A -LRB- 1\nA x 1\nA -RRB- 1\n")
    assert run("parse", *files, stdin="( x )").out == "(ROOT (A -LRB-) (A x) (A -RRB-))\n"


def test_signatures_back_off(tmp_path, home):
    files = grammar(tmp_path, "ROOT -> A 0.1\nROOT -> B 0.9\n", "A UNK-L 1\nB UNK-S-N 1\n")
    assert run("parse", "-s", *files, stdin="word\nUSA").out == "(ROOT (A word))\n(ROOT (B USA))\n"
    assert "no UNK" in run("parse", "-u", home / "g").err


def test_weights_and_words_of_every_spelling(tmp_path):
    lexicon = "A # 1e-05\nA -> .5\nA 0.5 1.0\nA x 0,5\nA never 0\n"
    files = grammar(tmp_path, "ROOT -> A A A A 3\n", lexicon)
    first, second = run("parse", "--tsv", *files, stdin="# -> 0.5 x\nx x x never").out.splitlines()
    assert float(first.split("\t")[2]) == pytest.approx(math.log(3 * 1e-5 * 0.25))
    assert first.endswith("(ROOT (A #) (A ->) (A 0.5) (A x))") and "NOPARSE" in second


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("A a 1\n", "g.rules:1: .*swapped"),
        ("\nROOT -> A\n", "g.rules:2: .*missing"),
        ("ROOT -> A A\n", "g.rules:1: expected a weight"),
        ("ROOT -> A -0.5\n", "g.rules:1: .*negative"),
        ("ROOT -> A nan\n", "g.rules:1: expected a weight"),
        ("ROOT -> A 1\nROOT -> A 0.5\n", "g.rules:2: .*already"),
        ("ROOT -> A 1\nA -> B 2\nB -> A 0.6\n", "g.rules: .*cycle"),
        ("S -> A 1\n", r"-i \(likely: S\)"),
    ],
)
def test_a_bad_grammar_gets_its_place_and_cause(tmp_path, rules, message):
    assert re.search(message, run("parse", *grammar(tmp_path, rules), status=1).err)


@pytest.mark.parametrize("search", ["", "--fast", "-p deductive", "--probability"])
def test_a_long_sentence_does_not_underflow(home, search):
    options = search.split() if "prob" in search else [*search.split(), "--tsv"]
    found = run("parse", home / "catalan", *options, stdin="a " * 250).out.split("\t")
    trees = math.comb(498, 249) // 250 if "prob" in search else 1
    expected = math.log(trees) + 249 * math.log(0.001) + 250 * math.log(1e-20)
    assert float(found[2 * (len(found) > 1)]) == pytest.approx(expected)


@pytest.mark.parametrize("search", ["", "--fast", "-p deductive", "--decode max-recall"])
def test_past_a_limit_the_other_lines_go_on(home, search):
    parse = ["parse", home / "catalan", *search.split()]
    for words, options, name in [(251, [], "length"), (200, ["--max-memory", "20K"], "memory")]:
        result = run(*parse, *options, stdin="a " * words + "\na\n")
        assert result.out == f"(NOPARSE{' a' * words})\n(ROOT a)\n"
        assert f"--max-{name}" in result.err


def test_a_tree_may_be_10_000_levels_deep():
    def nested(depth):
        return "(A " * depth + "a" + ")" * depth + "\n"

    script = "pcfg-read --drop-empty | pcfg-binarise -v 2 | pcfg-unk -t 0 | pcfg-debinarise"
    assert shell(script, nested(10_000)).out == nested(10_000)
    assert "10,000 levels" in run("read", stdin=nested(10_001), status=1).err


def test_an_endless_tree_is_refused_in_bounded_memory():
    script = "ulimit -v 600000; (echo '(A'; yes '(B bbbbbbbbbbbbbbbb)' | tr -d '\\n') | pcfg-read"
    assert "16 MB" in shell(script, status=1).err


def test_a_corpus_larger_than_memory_passes_through():
    line = f"(A (B {'b' * 1000}))"
    script = (
        f"ulimit -d 60000; head -80000 <(yes '{line}') | pcfg-binarise | pcfg-unk -t 1 | pcfg-count"
    )
    assert '"count":80000' in shell(script).out
