"""Plain, obviously right parsing, and random grammars to hold the kernels against it.

Each function applies every rule to every span, over and over, until nothing changes.
"""

import math
from collections import defaultdict

from hypothesis import strategies as st

from pcfg_tool.grammar.rules import Grammar, Word

LABELS = "SABCD"
WORDS = "ab"


@st.composite
def grammars(draw, hand_written=True):
    """Unary cycles, long rules, and labels that are tag and phrase. No label's rules sum to 1."""
    label = st.sampled_from(LABELS)
    word = st.sampled_from(WORDS).map(Word)
    child = st.one_of(label, label, label, word) if hand_written else label
    children = st.one_of(
        st.tuples(word),
        st.tuples(label, label),
        st.lists(child, min_size=0 if hand_written else 1, max_size=4).map(tuple),
    )
    shares = draw(st.dictionaries(st.tuples(label, children), st.integers(1, 9), max_size=22))
    for rule in [("S", ("A", "B")), ("A", (Word("a"),)), ("B", (Word("b"),))]:
        shares.setdefault(rule, 3)
    totals = defaultdict(int)
    for (parent, _), share in shares.items():
        totals[parent] += share
    weights = {rule: 0.7 * share / totals[rule[0]] for rule, share in shares.items()}
    return Grammar.of_productions(weights, "S")


SENTENCES = [list(text) for text in ("a", "b", "ab", "ba", "aab", "abb", "abab")]


def _fixed_point(grammar, words, leaf, unit, join, close, gather, same):
    """By (label, start, end). A value stands for a set of trees; `gather` unites values."""
    chart = {}

    def sequences(children, start, end):
        if not children:
            if start == end:
                yield unit
            return
        for split in range(start, end + 1):
            if isinstance(children[0], Word):
                first = leaf(words[start]) if words[start:split] == [children[0].text] else None
            else:
                first = chart.get((children[0], start, split))
            if first:
                yield from (join(first, rest) for rest in sequences(children[1:], split, end))

    for length in range(len(words) + 1):
        for start in range(len(words) + 1 - length):
            while True:
                found = defaultdict(list)
                for (parent, children), weight in grammar.productions().items():
                    for value in sequences(children, start, start + length):
                        found[parent, start, start + length].append(close(parent, weight, value))
                new = {item: gather(values) for item, values in found.items()}
                is_done = all(item in chart and same(chart[item], new[item]) for item in new)
                chart |= new
                if is_done:
                    break
    return chart


def total_weights(grammar, words):
    """The summed weight of each item's trees."""
    return _fixed_point(
        grammar,
        words,
        leaf=lambda word: 1.0,
        unit=1.0,
        join=lambda first, rest: first * rest,
        close=lambda parent, weight, value: weight * value,
        gather=sum,
        same=lambda old, new: math.isclose(old, new, rel_tol=1e-11),
    )


def best_weights(grammar, words, count=1):
    """The weights of each item's `count` best trees, best first."""

    def best(weights):
        return sorted(weights, reverse=True)[:count]

    return _fixed_point(
        grammar,
        words,
        leaf=lambda word: [1.0],
        unit=[1.0],
        join=lambda first, rest: best(one * other for one in first for other in rest),
        close=lambda parent, weight, value: [weight * own for own in value],
        gather=lambda values: best(own for value in values for own in value),
        same=lambda old, new: old == new,
    )


def tree_weight(grammar, tree):
    """The product of a tree's rules; KeyError if the grammar lacks one."""
    rules, weight = grammar.productions(), 1.0
    for node in tree.nodes():
        if node.label != "-NONE-":
            children = [Word(c) if isinstance(c, str) else c.label for c in node.children]
            weight *= rules[node.label, tuple(c for c in children if c != "-NONE-")]
    return weight
