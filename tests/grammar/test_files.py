"""Grammar files, counts and compiled grammars: round trips, fuzzing, and each released version."""

import math
from array import array
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brute_force import SENTENCES, grammars
from pcfg_tool import Grammar, InputError, Parser, load, parse
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.compiled import compiled_bytes
from pcfg_tool.grammar.formats.count_files import read_counts
from pcfg_tool.grammar.formats.course_files import format_weight, grammar_texts, read_grammar
from pcfg_tool.grammar.transform.tabulate import tabulate
from support import run, shell

VERSIONS = Path(__file__).parent / "versions"


@given(st.floats(0, allow_infinity=False).map(abs))
def test_a_weight_reads_back_and_has_no_exponent(weight):
    text = format_weight(weight)
    assert float(text) == weight
    assert set(text) <= set("0123456789.") and not text.endswith(".0")


@given(grammars(hand_written=False))
def test_the_text_files_read_back(grammar):
    rules, lexicon, _ = map(Source.of_text, grammar_texts(grammar).values())
    assert read_grammar(rules, lexicon) == grammar._replace(start=None)


FIELDS = st.sampled_from(["ROOT", "A", "a", "->", "1", "0.5", "2", "0", "-1", "nan", "1e999", "("])
LINES = st.one_of(
    st.lists(FIELDS, max_size=5),
    st.tuples(FIELDS, st.just("->"), FIELDS, FIELDS),
    st.sampled_from([("ROOT", "->", "A", "A", "1"), ("A", "a", "1")]),
)
TEXTS = st.lists(LINES.map(" ".join), max_size=3).map("\n".join)


@given(TEXTS, TEXTS)
@settings(max_examples=300)
@pytest.mark.filterwarnings("ignore:.*counts once")
def test_any_text_is_a_grammar_or_an_error_with_a_place(rules, lexicon):
    try:
        grammar = read_grammar(Source.of_text(rules), Source.of_text(lexicon))
    except InputError as error:
        assert error.place
    else:
        lines = [list(filter(None, map(str.split, text.split("\n")))) for text in (rules, lexicon)]
        assert grammar.rules == {(a, tuple(rest)): float(w) for a, _, *rest, w in lines[0]}
        assert grammar.lexicon == {(tag, word): float(w) for tag, word, w in lines[1]}
        assert all(0 <= weight < math.inf for weight in grammar.productions().values())


@given(st.lists(st.sampled_from([*'{}[],:"\n', '"version":1', '"parent":"A"', '"count":2'])))
def test_any_text_is_counts_or_an_error_with_a_place(parts):
    try:
        assert read_counts(Source.of_text("".join(parts))) == ({}, {})
    except InputError as error:
        assert error.place


def loaded(folder, content, **options) -> Parser:
    path = folder / f"{hash(content)}.bin"  # a mapped file must not be rewritten
    if not path.exists():
        path.write_bytes(content)
    return load(path, **options)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("compiled")


@given(grammar=grammars())
def test_a_compiled_grammar_parses_as_its_source(folder, grammar):
    compiled = loaded(folder, compiled_bytes(tabulate(grammar)))
    assert list(parse(compiled, SENTENCES)) == list(parse(load(grammar), SENTENCES))


@given(grammar=grammars(), data=st.data())
def test_a_changed_byte_or_a_cut_is_refused(folder, grammar, data):
    content = compiled_bytes(tabulate(grammar))
    at = data.draw(st.integers(1, len(content) - 1))
    changed = (
        content[:at] + bytes([content[at] ^ data.draw(st.integers(1, 255))]) + content[at + 1 :]
    )
    for damaged in (changed, content[:at]):
        with pytest.raises(InputError):
            loaded(folder, damaged)


@pytest.mark.parametrize("number", [-2, 99])
def test_every_index_is_held_to_its_bounds(folder, number):
    rules = {("ROOT", ("A", "B")): 0.5, ("ROOT", ("A",)): 0.5}
    tables = tabulate(Grammar(rules, {("A", "a"): 1.0, ("B", "b"): 1.0}))
    loaded(folder, compiled_bytes(tables))
    for name, column in tables._asdict().items():
        for at in range(len(column) if getattr(column, "typecode", "") == "i" else 0):
            spoilt = column[:at] + array("i", [number]) + column[at + 1 :]
            with pytest.raises(InputError, match="damaged"):
                loaded(folder, compiled_bytes(tables._replace(**{name: spoilt})))


def test_a_choice_that_two_rules_share_is_refused(folder):
    rules = {(parent, ("A", right)): 0.5 for parent in ("ROOT", "A") for right in "AB"}
    tables = tabulate(Grammar(rules, {("A", "a"): 1.0, ("B", "b"): 1.0}))
    last = len(tables.kinds) - 1
    rights = array("i", [last if right == last - 1 else right for right in tables.rights])
    with pytest.raises(InputError, match="damaged"):
        loaded(folder, compiled_bytes(tables._replace(rights=rights)), fast=True)


def test_compiling_over_a_file_spares_the_parser_that_runs_on_it(tmp_path):
    run("compile", "text", "-o", tmp_path / "g.bin", cwd=VERSIONS)
    running = load(tmp_path / "g.bin")
    (tmp_path / "small.cfg").write_text("S -> 'a'")
    run("compile", "small.cfg", "-o", "g.bin", cwd=tmp_path)
    assert running.parses("the dog saw the old café")
    assert load(tmp_path / "g.bin").parses("a")
    script = (
        "mkfifo pipe; cmp pipe g.bin & pcfg_tool compile small.cfg -o pipe; test -p pipe; wait $!"
    )
    shell(script, cwd=tmp_path)


def test_a_later_version_asks_for_an_upgrade(tmp_path):
    content = (VERSIONS / "compiled-1.bin").read_bytes()
    (tmp_path / "g.bin").write_bytes(content.replace(b"grammar\x01", b"grammar\x09"))
    assert "upgrade" in run("parse", tmp_path / "g.bin", status=1).err
    counts = (VERSIONS / "counts-1.jsonl").read_text().replace('"version":1', '"version":9')
    assert "upgrade" in run("normalise", stdin=counts, status=1).err


@pytest.mark.parametrize("files", [["compiled-1.bin"], ["text.rules", "text.lexicon"]])
def test_released_grammars_open(files):
    found = run("parse", "--tsv", *files, stdin="the dog saw the old café\n", cwd=VERSIONS).out
    _, _, weight, tree = found.split("\t")
    assert tree == "(ROOT (NP (D the) (N dog)) (VP (V saw) (NP (D the) (A old) (N café))))\n"
    assert float(weight) == pytest.approx(math.log(1 / 16))


def test_released_counts_open():
    found = run("normalise", stdin=(VERSIONS / "counts-1.jsonl").read_bytes()).out
    stored = "".join((VERSIONS / f"text.{ending}").read_text() for ending in ("rules", "lexicon"))
    assert found.startswith(stored)
