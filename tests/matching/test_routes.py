"""The automaton and the chart, against a recogniser that is plainly right."""

import random
from itertools import product

import pytest

from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.notation import read_notation
from pcfg_tool.grammar.rules import Grammar, Pattern, Word
from pcfg_tool.matching import automaton
from pcfg_tool.matching.chart import ChartMatcher
from pcfg_tool.matching.matcher import Matcher
from pcfg_tool.matching.terminals import Kinds, terminals

MEANS = {Word("a"): "a", Word("b"): "b", Word("c"): "c", Pattern("[ab]"): "ab"}


def matcher(text, **options):
    return Matcher(read_notation(Source.of_text(text), patterns=True), **options)


def random_grammar(chance):
    symbols = "SABC"[: chance.randint(1, 4)]
    children = [*symbols, *MEANS]
    rules = [
        (parent, tuple(chance.choices(children, k=chance.choice([0, 1, 1, 2, 2, 3]))))
        for parent in symbols
        for _ in range(chance.randint(1, 3))
    ]
    return Grammar.of_productions(dict.fromkeys(rules, 1.0), "S")


def plain_spans(grammar, words):
    derived = {(t, at, at + 1) for t in MEANS for at, word in enumerate(words) if word in MEANS[t]}
    known = None
    while known != len(derived):
        known = len(derived)
        for (parent, children), start in product(grammar.productions(), range(len(words) + 1)):
            ends = {start}
            for child in children:
                ends = {end for symbol, at, end in derived if symbol == child and at in ends}
            derived |= {(parent, start, end) for end in ends}
    spans = []
    for start in range(len(words)):
        end = max((e for symbol, s, e in derived if (symbol, s) == ("S", start)), default=0)
        if end > start and (not spans or spans[-1][1] <= start):
            spans.append((start, end))
    return spans


@pytest.mark.parametrize("is_cramped", [False, True])
def test_both_routes_find_the_right_spans_of_random_grammars(is_cramped, monkeypatch):
    if is_cramped:
        monkeypatch.setattr(automaton, "MOST_PLACES", 8)
        monkeypatch.setattr(automaton, "LONG_OVERSHOOT", 0)
    chance = random.Random(is_cramped)
    found = {True: 0, False: 0}
    for _ in range(200):
        grammar = random_grammar(chance)
        chosen, chart = Matcher(grammar), ChartMatcher(grammar, "S", 250)
        kinds = Kinds(terminals(grammar))
        for _ in range(3):
            words = chance.choices("aaabbcx", k=chance.randint(0, 9))
            expected = plain_spans(grammar, words)
            assert chosen.spans(words) == expected, (grammar, words)
            assert chart.spans([kinds[word] for word in words]) == expected, (grammar, words)
            for start, end in expected:
                assert chosen.tree(words[start:end]).words() == words[start:end]
            found[chosen.is_regular] += len(expected)
    assert min(found.values()) > 100


def test_the_automaton_reads_each_token_a_bounded_number_of_times():
    class Counted(list):
        reads = 0

        def __getitem__(self, at):
            Counted.reads += 1
            return super().__getitem__(at)

    # From every start, the scan could go to the end of the line in hope of a "b".
    rules = {"S": [(Word("a"),), ("L",)], "L": [(Word("a"), "L"), (Word("b"),)]}
    kinds = Counted([frozenset([Word("a")])] * 3000)
    assert len(automaton.Automaton(rules, "S").spans(kinds)) == 3000
    assert Counted.reads < 25 * 3000


def test_a_grammar_whose_expression_is_exponentially_long_stays_small():
    rules = [f"N{n} -> N{n + 1} N{n + 1} | N{n + 1}" for n in range(40)]
    doubling = matcher("\n".join([*rules, "N40 -> 'a'"]))
    assert doubling.is_regular
    assert doubling.spans(["a"] * 20 + ["b"]) == [(0, 20)]


def test_a_long_stretch_is_searched_in_windows():
    nested = matcher("S -> 'a' S 'b' | 'a' 'b'", max_length=4)
    words = list("aabbb" * 20)
    assert nested.spans(words) == [(at, at + 4) for at in range(0, 100, 5)]
    assert not nested.sees_all(words)
    assert nested.sees_all(list("aabbx" * 20))


@pytest.mark.parametrize(
    ("terminal", "token", "matches", "matches_in_any_case"),
    [
        (r"/\d{4}/", "2010", True, True),
        (r"/\d{4}/", "20101", False, False),
        ("/ab|c/", "abc", False, False),
        ("/may/", "May", False, True),
        ("/may/i", "May", True, True),
        ("/(?i)may/", "May", True, True),
        ("/(?-i:May)/", "may", False, False),
        (r"/(x)/ | /(.)\1/", "aa", True, True),
        ("/(?P<n>x)/ | /(?P<n>y)/", "y", True, True),
        ("'straße'", "STRASSE", False, True),
        ("'café'", "cafe\u0301", True, True),
        ("'('", "-LRB-", True, True),
        ("'('", "(", True, True),
        ("/[(]/", "-LRB-", True, True),
    ],
)
def test_terminals(terminal, token, matches, matches_in_any_case):
    assert bool(matcher(f"S -> {terminal}").spans([token])) == matches
    assert bool(matcher(f"S -> {terminal}", ignore_case=True).spans([token])) == matches_in_any_case


def test_tokens_have_the_same_kinds_once_the_patterns_are_joined():
    regexes = [r"\d+", r"(a)b", r"(.)\1", r"(?i)x+", r"(\w+-?)+ing"]
    patterns = [*map(Pattern, regexes), Pattern("may", True)]
    tokens = ["12", "ab", "bb", "Xx", "MAY", "going", "a" * 60, "other"]
    fresh, used = Kinds(patterns), Kinds(patterns)
    assert not any(used[f"word{number}"] for number in range(1000))
    expected = [{patterns[at]} for at in (0, 1, 2, 3, 5, 4)] + [set(), set()]
    assert [fresh[token] for token in tokens] == [used[token] for token in tokens] == expected
