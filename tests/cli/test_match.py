"""`pcfg_tool match`."""

import pexpect
import pytest

from support import run, shell, terminal

TEXT = "x a  b y a a b b\n\nnone here\nA B\n"
GRAMMARS = {
    "regular.cfg": "S -> 'a' 'b' | 'a' 'a' /b/ 'b'",
    "nested.cfg": "S -> 'a' S /b/ | 'a' 'b'",
}


@pytest.fixture
def folder(tmp_path):
    for name, text in {**GRAMMARS, "text": TEXT, "other": "b a\n"}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


@pytest.mark.parametrize("grammar", GRAMMARS)
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("", "x a  b y a a b b\n"),
        ("-on", "1:a b\n1:a a b b\n"),
        ("-vn", "2:\n3:none here\n4:A B\n"),
        ("-co --ignore-case", "2\n"),
        ("--json", '{"spans": [[1, 3], [4, 8]]}\n' + '{"spans": []}\n' * 3),
    ],
)
def test_output(folder, grammar, options, expected):
    assert run("match", grammar, *options.split(), stdin=TEXT, cwd=folder)[:2] == (expected, "")


def test_trees_follow_the_weights_and_leave_out_empty_phrases(folder):
    rules = "S -> E A [0.2] | E B [0.8]\nA -> /[(]/\nB -> /./\nE ->"
    (folder / "g.pcfg").write_text(rules)
    assert run("match", "--trees", "g.pcfg", stdin="no (\n", cwd=folder).out == "(S (B -LRB-))\n"
    both = run("match", "--trees", "--json", "nested.cfg", stdin="a a b b\n", cwd=folder).out
    assert both == '{"spans": [[0, 4]], "trees": ["(S a (S a b) b)"]}\n'


def test_the_exit_status_and_file_names_are_greps(folder):
    assert run("match", "-c", "nested.cfg", "other", cwd=folder, status=1).out == "0\n"
    result = run("match", "-c", "nested.cfg", "other", "missing", "text", cwd=folder, status=2)
    assert result.out == "other:0\ntext:1\n"
    assert "missing: cannot read it" in result.err


@pytest.mark.parametrize(
    ("arguments", "stdin", "message"),
    [
        ("missing.cfg", "", "missing.cfg: cannot read it"),
        ("-", "S -> /(/", "stdin:1: '/(/' is no regular expression"),
        ("-", "S -> /(?<=a+b/", "stdin:1: '/(?<=a+b/' is no regular expression"),
        ("-i T nested.cfg", "", "no start symbol 'T'; name one with -i (likely: S)"),
        ("-i time text", "", "grep's -i is --ignore-case"),
        ("--json -v time", "", "--json answers every line"),
        ("time", "(S (NP (N rain)) (VP (V fell)))", "stdin:1: expected a sentence"),
    ],
)
def test_errors(folder, arguments, stdin, message):
    assert message in run("match", *arguments.split(), stdin=stdin, cwd=folder, status=2).err


def test_limits_are_never_passed_in_silence(folder):
    result = run("match", "--max-length", 1, "--trees", "regular.cfg", "text", cwd=folder)
    assert result.out == "(S a b)\n(NOPARSE a a b b)\n"
    assert "text:1: a span of 4 tokens" in result.err
    result = run("match", "--max-length", 1, "nested.cfg", "text", cwd=folder)
    assert "text:1: a span of more than 1 tokens" in result.err


def test_an_induced_grammar_with_another_start_symbol(folder):
    script = """echo '(ROOT (NP (D the) (N dog)) (V ran))' | pcfg_tool induce g
        echo 'ran to the dog' | pcfg_tool match -o -i NP g.rules g.lexicon -"""
    assert shell(script, cwd=folder).out == "the dog\n"


def test_a_terminal_gets_colour_and_an_answer_to_each_line():
    child = terminal("pcfg_tool match time")
    child.sendline("so  last\tweek it fell")
    child.expect_exact("so  \x1b[1;31mlast\tweek\x1b[0m it fell")
    child.sendeof()
    child.expect(pexpect.EOF)
