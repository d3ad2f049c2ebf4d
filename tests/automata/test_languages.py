"""Expressions, tables and grammars, each into the others, held against Python's `re`."""

import json
import re
from itertools import product

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pcfg_tool.api.automata import automaton
from pcfg_tool.api.grammars import read_grammar
from pcfg_tool.automata.compare import shortest_difference
from pcfg_tool.automata.from_grammar import NotRegular
from pcfg_tool.automata.from_regex import regex_nfa
from pcfg_tool.automata.minimal import minimal
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.rules import Grammar, Word


def strings(letters, longest):
    return ["".join(row) for size in range(longest + 1) for row in product(letters, repeat=size)]


def expressions(*atoms):
    signs = st.sampled_from(["*", "+", "?", "*?", "{2}", "{,2}", "{2,}", "{0}", "{1,3}?"])
    return st.recursive(
        st.sampled_from(atoms),
        lambda part: st.one_of(
            st.lists(part, min_size=2, max_size=3).map("".join),
            st.lists(part, min_size=2, max_size=3).map(lambda parts: f"({'|'.join(parts)})"),
            st.builds("(?:{}){}".format, part, signs),
        ),
        max_leaves=7,
    )


PLAIN = expressions("a", "b", "c", "a", "b", "", "[ab]")
SHORT = strings("abc", 5)


def accepted(printed, sentences):
    """Those that the printed JSON accepts. A label of several characters is a class."""
    record = json.loads(printed)

    def accepts(sentence):
        state = record["start"]
        for letter in sentence:
            targets = [
                target
                for source, label, target in record["transitions"]
                if source == state
                and (label == letter or (label[1:] and re.fullmatch(label, letter)))
            ]
            if not targets:
                return False
            (state,) = targets
        return state in record["accepting"]

    return set(filter(accepts, sentences))


def matched(expression, sentences):
    return set(filter(re.compile(expression).fullmatch, sentences))


@given(PLAIN)
@example("(a|b)*a(a|b){3}")
@example("(a*b)*|c+(ab)*")
def test_an_expression_keeps_its_language_in_every_spelling(expression):
    printed, expected = automaton(regex=expression, format="json"), matched(expression, SHORT)
    assert accepted(printed, SHORT) == expected
    assert matched(again := automaton(regex=expression, format="regex"), SHORT) == expected
    assert automaton(regex=again, format="json") == printed
    assert automaton(table=automaton(regex=expression), format="json") == printed
    grammar = read_grammar(automaton(regex=expression, format="grammar"))
    assert automaton(grammar, "json") == printed
    assert matched(automaton(grammar, "regex", characters=True), SHORT) == expected
    spaced = {" ".join(sentence) for sentence in expected}
    assert matched(automaton(grammar, "regex"), [*map(" ".join, SHORT), "ab", " a", "a "]) == spaced


@given(PLAIN)
def test_no_state_is_dead_or_like_another(expression):
    record = json.loads(automaton(regex=expression, format="json"))
    moves = {(source, label): target for source, label, target in record["transitions"]}
    states = [*range(record["states"]), None]
    pairs = set(product(states, states))
    apart = {(p, q) for p, q in pairs if (p in record["accepting"]) != (q in record["accepting"])}
    while more := {
        (p, q)
        for p, q in pairs - apart
        if any((moves.get((p, letter)), moves.get((q, letter))) in apart for letter in "abc")
    }:
        apart |= more
    assert pairs - apart == set(zip(states, states))


@pytest.mark.parametrize(
    "expression",
    [
        *(r"[^a]\d|.", r"\w\W?", r"[^\W\d]+|\s", r"(?s).a", r"(?a)\w\D", r"(?i)[k-m]É?|ſ"),
        *(r"a(?i:k(?-i:a)?)", "(?x) a + # b\n | [ ] \\# ", r"^a$|^(1|\Ak\Z)"),
        *(r"\x61\141?\N{DIGIT ONE}", r"[ |#'\"/ε]\\?"),
        *(r"[]a]{,}", r"[^]\]-]", r"a{|{}|a{1,x}", r"(?P<n>a)(?#b)*", r"[\0-\u0661]"),
        *(r"\.|\[|\{|-|\*|,", r"(?!)|a", r"[^\s\S]", r"(^)*a($)?", r"\n\t?"),
    ],
)  # fmt: skip
def test_classes_flags_and_escapes_mean_what_they_do_in_python(expression):
    sentences = [*strings("aAkKKsé1١_ \n\t]{}-#.\\ε'/|[*,", 2), "aka", "aKA", "aa1", "a{1,x}", "😀"]
    expected = matched(expression, sentences)
    assert accepted(printed := automaton(regex=expression, format="json"), sentences) == expected
    assert matched(automaton(regex=expression, format="regex"), sentences) == expected
    assert automaton(table=automaton(regex=expression), format="json") == printed


CELLS = st.sets(st.integers(0, 3), max_size=2)


@given(st.lists(st.tuples(st.booleans(), CELLS, CELLS, CELLS), min_size=4, max_size=4))
def test_a_nondeterministic_table_accepts_what_some_path_does(rows):
    def closure(states):
        more = states.union(*(rows[state][3] for state in states))
        return states if more == states else closure(more)

    def accepts(sentence):
        states = closure({0})
        for letter in sentence:
            states = closure(set().union(*(rows[state][1 + (letter == "b")] for state in states)))
        return any(rows[state][0] for state in states)

    table = "state a b ε\n" + "\n".join(
        f"{'->' * (at == 0)}{'*' * row[0]}{at} " + " ".join(str(cell or "-") for cell in row[1:])
        for at, row in enumerate(rows)
    )
    sentences = strings("ab", 6)
    expected = set(filter(accepts, sentences))
    assert accepted(automaton(table=table, format="json"), sentences) == expected
    assert matched(automaton(table=table, format="regex"), sentences) == expected


CHILDREN = st.lists(st.sampled_from(["S", "A", "B", *map(Word, "abab")]), max_size=3).map(tuple)


@settings(max_examples=200)
@given(st.lists(st.tuples(st.sampled_from("SAB"), CHILDREN), max_size=6), CHILDREN)
def test_a_grammar_without_self_embedding_keeps_its_language(rules, first):
    rules = [("S", first), *rules]
    derived = {symbol: set() for symbol in "SAB"}
    while True:
        before = sum(map(len, derived.values()))
        for parent, children in rules:
            found = {""}
            for child in children:
                parts = derived.get(child, set(child) if isinstance(child, Word) else ())
                found = {left + right for left in found for right in parts if len(left + right) < 6}
            derived[parent] |= found
        if before == sum(map(len, derived.values())):
            break
    grammar, sentences = Grammar.of_productions(dict.fromkeys(rules, 1.0), "S"), strings("ab", 5)
    try:
        printed = automaton(grammar, "json")
    except NotRegular:
        return
    assert accepted(printed, sentences) == derived["S"]
    assert matched(automaton(grammar, "regex", characters=True), sentences) == derived["S"]


@given(PLAIN, PLAIN)
def test_a_shortest_difference_is_found(first, second):
    found = shortest_difference(minimal(regex_nfa(first)), minimal(regex_nfa(second)))
    differences = matched(first, SHORT) ^ matched(second, SHORT)
    if found:
        sentence = "".join(found[0])
        assert (
            bool(re.fullmatch(first, sentence)) == found[1] != bool(re.fullmatch(second, sentence))
        )
        assert len(sentence) == min(map(len, differences | {sentence}))
    else:
        assert automaton(regex=first, format="json") == automaton(regex=second, format="json")


def test_patterns_stand_for_one_token_each():
    rules = r"S -> D 'to' D | /^x.*$/ 'c++' | /y?/ 'z'" + "\n" + r"D -> /\d([-.])\d\1\d/"
    expression = automaton(read_grammar(rules, patterns=True), "regex")
    right = ["1-2-3 to 4.5.6", "xyz c++", "y z"]
    assert matched(expression, [*right, "1-2.3 to 4.5.6", "x y c++", " z", "x c"]) == set(right)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (r"(a*)b\1", r"character 6: `\\1` refers back"),
        ("(?P<x>a)(?P=x)", "refers back"),
        ("(a)?(?(1)b|c)", "refers back"),
        (r"a(?=b)", "looks at the text around"),
        (r"\ba", "looks at the text around"),
        ("a*+", "forbids backtracking"),
        ("a^b", r"only at the expression's start; .* write \\\^"),
        ("(a$)*", "only at the expression's end"),
        ("(ab", "character 1: this is no regular expression: missing"),
        ("a{99999999999}", "no regular expression"),
        ("(" * 250 + ")" * 250, "nest more than 200 deep"),
        ("(a|b)*a(a|b){40}", "limit of 1,000 states"),
        ("((a{999}){999}){999}", "limit of 1,000 states"),
        ("(a?){900}", "limit of 1,000 states"),
    ],
)
def test_what_cannot_be_done_is_refused(expression, message):
    with pytest.raises(InputError, match=message):
        automaton(regex=expression, max_states=1000)


def test_long_chains_and_empty_repeats_are_quick():
    assert automaton(regex="a{,1000}b{1000}", format="regex") == "a{0,1000}b{1000}"
    assert automaton(regex="(((a{0}){40000}){40000}){40000}", format="regex") == "()"
