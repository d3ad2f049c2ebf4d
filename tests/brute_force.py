"""Random grammars, and their right answers, to hold the kernels against.

Best weights, totals and posteriors come from parsers/textbook/. The next best come by brute force.
"""

import math
from collections import defaultdict

from hypothesis import strategies as st

from pcfg_tool.grammar.rules import Grammar, Word
from pcfg_tool.parsers.textbook.cyk import cyk
from pcfg_tool.parsers.textbook.inside import inside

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


def for_textbook(grammar, gather=sum):
    """The same weights for spans, from rules of one or two labels. `gather` is `sum` or `max`."""
    short, lexicon = {}, dict(grammar.lexicon)
    for (parent, children), weight in grammar.rules.items():
        lexicon |= {(repr(child), child.text): 1 for child in children if isinstance(child, Word)}
        labels = tuple(repr(child) if isinstance(child, Word) else child for child in children)
        while len(labels) > 2:
            rest = " ".join(labels[1:])
            short[parent, (labels[0], rest)] = weight
            parent, labels, weight = rest, labels[1:], 1
        short[parent, labels] = weight
    empty, ways = _empty_weights(short, gather), defaultdict(list)
    for (parent, labels), weight in short.items():
        if labels:
            ways[parent, labels].append(weight)
        for kept, dropped in (labels, labels[::-1]) if len(labels) == 2 else ():
            if empty.get(dropped):
                ways[parent, (kept,)].append(weight * empty[dropped])
    return Grammar({rule: gather(weights) for rule, weights in ways.items()}, lexicon)


def _empty_weights(rules, gather):
    empty = {}
    while True:
        ways = defaultdict(list)
        for (parent, labels), weight in rules.items():
            if all(label in empty for label in labels):
                ways[parent].append(weight * math.prod(empty[label] for label in labels))
        earlier, empty = empty, {label: gather(weights) for label, weights in ways.items()}
        if all(math.isclose(w, earlier.get(label, 0), rel_tol=1e-13) for label, w in empty.items()):
            return empty


def total_weights(grammar, words):
    """By (label, start, end), the summed weight of the item's trees."""
    chart = inside(for_textbook(grammar), words)
    return {(label, *span): w for span in chart for label, w in chart[span].items() if w}


def best_weights(grammar, words, count=1):
    """The weights of each item's `count` best trees, best first."""
    if count > 1:
        return _ranked_weights(grammar, words, count)
    chart = cyk(for_textbook(grammar, max), words)
    return {(label, *span): [best.weight] for span in chart for label, best in chart[span].items()}


def _ranked_weights(grammar, words, count):
    """Apply every rule to a span, over and over, until nothing changes."""
    chart = {(Word(word), start, start + 1): [1] for start, word in enumerate(words)}

    def products(children, start, end):
        if not children:
            return [1] * (start == end)
        found = []
        for split in range(start, end + 1):
            if firsts := chart.get((children[0], start, split)):
                found += [a * b for b in products(children[1:], split, end) for a in firsts]
        return sorted(found, reverse=True)[:count]

    for length in range(len(words) + 1):
        for start, end in enumerate(range(length, len(words) + 1)):
            while True:
                found = defaultdict(list)
                for (parent, children), weight in grammar.productions().items():
                    found[parent, start, end] += [
                        weight * w for w in products(children, start, end)
                    ]
                new = {
                    item: sorted(own, reverse=True)[:count] for item, own in found.items() if own
                }
                if new.items() <= chart.items():
                    break
                chart |= new
    return chart


def tree_weight(grammar, tree):
    """The product of a tree's rules; KeyError if the grammar lacks one."""
    rules, weight = grammar.productions(), 1.0
    for node in tree.nodes():
        if node.label != "-NONE-":
            children = [Word(c) if isinstance(c, str) else c.label for c in node.children]
            weight *= rules[node.label, tuple(c for c in children if c != "-NONE-")]
    return weight
