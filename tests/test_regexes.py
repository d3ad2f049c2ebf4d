"""Regular expressions mean what they mean to `re`, and never hang."""

import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from pcfg_tool.regexes import Regex
from support import run

SHAPES = [
    *("{}{}", "({}|{})", "(?:{})*{}", "({})+?{}", "(?:{}){{2,3}}{}", "({})?{}", "(?i:{}){}"),
    *("(?={}){}", "(?!{}){}", "{}(?<=a){}", "{}(?<!^b){}", "(?>{}|b){}", "a*+{}{}"),
]
PATTERNS = st.recursive(
    st.sampled_from(["a", "b", "[^a]", ".", r"\w+", "A", r"\b", "$", "-?"]),
    lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner),
    max_leaves=6,
)


@settings(max_examples=150)
@given(PATTERNS, st.sampled_from(["{}", r"(.+){}\1", r"(?i)(a){}\1", "(a)?{}(?(1)b|-)"]))
def test_the_search_agrees_with_re(pattern, frame):
    regex = Regex(frame.format(pattern))
    regex.safe_length = -1
    texts = ["", "a", "b", "A", "-", "ab", "aa", "aA", "ba", "a-", "aba", "aab", "b-b", "abab"]
    assume(any(map(regex.plain.fullmatch, texts)))
    assert list(filter(regex.fullmatch, texts)) == list(filter(regex.plain.fullmatch, texts))


def test_empty_turns_count_as_work():
    assert Regex("(){4000000000}").safe_length == -1


@given(PATTERNS, st.text("abA-", max_size=4))
def test_search_finds_what_re_finds(pattern, text):
    regex = Regex(f"(a)?({pattern})", keeps_groups=True)
    regex._anywhere.safe_length = -1
    found, expected = regex.search(text), regex.plain.search(text)
    assert (found and found[:3]) == (expected and list(expected.group(0, 1, 2)))


@pytest.mark.parametrize(
    "pattern",
    [
        *(
            r"(\w+-?)+ing",
            "(a|a)*ing",
            "(a|aa)+ing",
            "a?" * 40 + "a" * 40 + "ing",
            ".*" * 20 + "ing",
        ),
        *(r"(a*)*\1ing", "(?=(a+)+i).*", "(?>(a+)+ing)", "(a{1,9}){1,9}ing", "((a*)*)*ing"),
    ],
)
def test_patterns_that_re_backtracks_on_for_ever(pattern):
    regex = Regex(pattern, re.IGNORECASE)
    assert not regex.fullmatch("a" * 60)
    assert regex.fullmatch("A" * 60 + "ing")


def test_match_answers(tmp_path):
    (tmp_path / "g.cfg").write_text(r"S -> /(\w+-?)+ing/ | /\d+/")
    lines = f"{'a' * 40} 12\n{'a' * 40}ing\n"
    assert run("match", "-o", tmp_path / "g.cfg", stdin=lines).out == lines[41:]
