"""The readers of NLTK's notation: files as people type them, mistakes, and noise."""

import gzip
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from handwritten_support import GRAMMARS, read
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.analysis import faults
from pcfg_tool.grammar.features import faults as feature_faults
from pcfg_tool.grammar.formats.notation import read_any_notation
from pcfg_tool.grammar.rules import Grammar, Word

PLAIN = "S -> A 'b' [0.5] | [0.5]\nA -> 'café' [1]\n"
FEATURES = "S -> A[F=?f] A[F=?f]\nA[F=x] -> 'café'\n"


@pytest.mark.parametrize(
    "text",
    [
        "S → A 'b' [.5] | [0,5]\nA→\"café\"[1.0]",
        "S->A 'b'[5e-1]|ε[1/2] # 'a comment' | B\n\n\tA  ->\t'café' [ 1 ]  ",
        "A -> 'café' [1]\n% start S # here\nS -> A 'b' [0.5] \\\n | '' [0.5]",
        "S -> A 'b' [0.5] # one\n  # two\n  | [0.5]\nA -> 'café' [1]\nA -> 'café' [1]",
    ],
)
def test_other_spellings(text):
    assert read(text) == read(PLAIN)
    assert read(text).rules == {("S", ("A", Word("b"))): 0.5, ("S", ()): 0.5}


def test_odd_words():
    words = ["#", "->", "0.5", "|", "[1]", "%start", "10\xa0000"]
    text = "S -> " + " | ".join(f"'{word}'" for word in words)
    assert [word for _, word in read(text).lexicon] == words


@pytest.mark.parametrize("text", [PLAIN, FEATURES])
@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: b"".join(line.encode("utf-8-sig") for line in text.splitlines(True)),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: gzip.compress(text.strip().encode()),
    ],
)
def test_other_encodings(tmp_path, text, encode):
    (tmp_path / "g").write_bytes(encode(text))
    found = read_any_notation(Source(tmp_path / "g", warn=lambda _: None))
    assert found == read_any_notation(Source.of_text(text))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("A 'a'", "expected a rule"),
        ("A -> 'a", "never closed"),
        ("A -> ‘a’", "curly quotes"),
        ("A -> B C -> D", "second arrow"),
        ("A B -> C", "one nonterminal"),
        ("A -> 'b' + C", "put it in quotes"),
        ("A -> B [0.5] | C", "weight is missing"),
        ("A -> B [-0.5]", "negative"),
        ("A -> B [nan]", "expected a weight"),
        ("A -> B [0.5] | B [0.2]", "already has the weight 0.5"),
        ("A -> B C 0.5", "weight or a word"),
        ("(S (A a))", "induce"),
        ("%begin S", "%start SYMBOL"),
        ("A[F=x -> 'a'", "expected a comma or ]"),
        ("A[F=x, F=y] -> 'a'", "given twice"),
        ("A[F=x] -> 'a' [0.5]", "takes no weights"),
        ("A[SEM=<\\x.dog(x)>] -> 'dog'", "lambda semantics"),
        ("A[SEM=(?a + ?b)] -> B", "not supported"),
        ("A" + "[F=" * 200 + "x" + "]" * 200 + " -> 'a'", "100 levels"),
    ],
)
def test_a_mistake_is_named_with_its_line(line, cause):
    with pytest.raises(InputError) as error:
        read_any_notation(Source.of_text(f"S -> A\n\n{line}\n", "g"))
    assert error.value.place == "g:3"
    assert cause in error.value.cause


PIECES = [
    *"SAB|[]()/?+-=,<>{}*#%\\'\"\n  →ε01.",
    *(" -> ", "\nS -> ", "'a'", "[0.5]", "[F=?x]", "%start ", "(1)", "->(1)", "*slash*", "/a/"),
    "\n#: A stands for ",
]


def check(text):
    with suppress(InputError):
        grammar = read_any_notation(Source.of_text(text), patterns=True)
        if isinstance(grammar, Grammar):
            found = list(faults.findings(grammar.productions(), grammar.start))
        else:
            found = list(feature_faults.findings(grammar))
        assert found[-1].kind in ("regular", "not regular")


@settings(max_examples=300)
@given(st.sampled_from(["", "S -> ", "S[F=x] -> A["]), st.lists(st.sampled_from(PIECES)))
def test_noise_is_read_or_refused(beginning, pieces):
    check(beginning + "".join(pieces))


@settings(max_examples=100)
@given(
    st.sampled_from([PLAIN, FEATURES, (GRAMMARS / "sushi.pcfg").read_text()]),
    st.integers(0, 400),
    st.integers(0, 3),
    st.sampled_from(PIECES) | st.text(max_size=2),
)
def test_a_slip_is_read_or_refused(text, place, removed, added):
    place %= len(text)
    check(text[:place] + added + text[place + removed :])
