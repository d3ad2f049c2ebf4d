"""The bundled grammar of time expressions."""

import re

import pytest

from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.matching.loading import grammar_path, read_patterns
from pcfg_tool.matching.matcher import Matcher


@pytest.fixture(scope="module")
def time():
    grammar, ignores_case = read_patterns(GrammarFiles([grammar_path("time")]))
    return Matcher(grammar, ignore_case=ignores_case)


def test_it_is_regular(time):
    assert time.is_regular


@pytest.mark.parametrize(
    "marked",
    [
        "[August 25th 2010]",
        "prices double [in the next five years] .",
        "[from the very end of last year to the 2nd half of 2019]",
        "they may march",
        "We may march [in May] or [on 3 march 2021] .",
        "[Last Tuesday at 9:30 pm] it rained [for two and a half hours]",
        "built [between 1914 and 1918] , rebuilt [in the late 1960s]",
        "a second look at august men who fall",
    ],
)
def test_spans(time, marked):
    words = re.sub(r"[][]", "", marked).split()
    found = [" ".join(words[start:end]) for start, end in time.spans(words)]
    assert found == re.findall(r"\[(.*?)\]", marked)
