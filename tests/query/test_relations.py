"""Patterns against a plain matcher, which follows each definition and tries every binding."""

from functools import cache
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.files.source import Source
from pcfg_tool.query.nodes_kernel import index_of
from pcfg_tool.query.relations import RELATIONS
from pcfg_tool.query.search import Pattern
from pcfg_tool.trees import Tree

RULES = HeadRules(Source.of_bytes(b"* right", "rules"))


class Node:
    def __init__(self, item, parent, everything):
        self.number, self.parent, self.all = len(everything), parent, everything
        everything.append(self)
        self.label = item if isinstance(item, str) else item.label
        below = [] if isinstance(item, str) else item.children
        self.children = [Node(child, self, everything) for child in below]
        self.leaves = [leaf for child in self.children for leaf in child.leaves] or [self]

    @property
    def upwards(self):
        return [self, *(self.parent.upwards if self.parent else [])]


def chain(step, passes=lambda node: True):
    @cache
    def holds(a, b):
        return step(a, b) or any(step(a, c) and passes(c) and holds(c, b) for c in a.all)

    return holds


def converse(relation):
    return lambda a, b: relation(b, a)


def child(a, b):
    return b.parent is a


def nth(number, among="children"):
    return lambda a, b: (
        a is not b and getattr(a, among)[number:][:1] == [b] and fits(a, number, among)
    )


def fits(node, number, among):
    return len(getattr(node, among)) >= -number


def left_sister(a, b):
    return a.parent is b.parent and a.number < b.number


@cache
def precedes(a, b):
    return any(left_sister(x, y) for x in a.upwards for y in b.upwards)


def just_precedes(a, b):
    return precedes(a, b) and not any(precedes(a, c) and precedes(c, b) for c in a.all)


def only(a, b):
    return a.children == [b]


def is_a(node):
    return node.label == "a"


FORTH_AND_BACK = {
    ("<", ">"): child,
    ("<<", ">>"): chain(child),
    ("<, <1", ">, >1"): nth(0),
    ("<2", ">2"): nth(1),
    ("<- <` <-1 <#", ">- >` >-1 >#"): nth(-1),
    ("<-2", ">-2"): nth(-2),
    ("<<,", ">>,"): chain(nth(0)),
    ("<<- <<` <<#", ">>- >>` >>#"): chain(nth(-1)),
    ("<:", ">:"): only,
    ("<<:", ">>:"): chain(only),
    ("..", ",,"): precedes,
    (".", ","): just_precedes,
    ("$++ $.. %++ %..", "$-- $,, %-- %,,"): left_sister,
    ("$+ $. %+ %.", "$- $, %- %,"): lambda a, b: left_sister(a, b) and just_precedes(a, b),
    ("<+(a)", ">+(a)"): chain(child, is_a),
    ("<+(!a)", ">+(!a)"): chain(child, lambda node: not is_a(node)),
    (".+(a)", ",+(a)"): chain(just_precedes, is_a),
    ("$ %", ""): lambda a, b: a.parent is b.parent and a is not b,
    ("==", ""): lambda a, b: a is b,
    ("<=", ""): lambda a, b: a is b or child(a, b),
    (":", ""): lambda a, b: True,
    ("<<<", ""): lambda a, b: a is not b and b in a.leaves,
    ("<<<1", ""): nth(0, "leaves"),
    ("<<<2", ""): nth(1, "leaves"),
    ("<<<-1", ""): nth(-1, "leaves"),
    ("<<<-3", ""): nth(-3, "leaves"),
}
DEFINED = {
    symbol: relation
    for (forth, back), holds in FORTH_AND_BACK.items()
    for symbols, relation in ((forth, holds), (back, converse(holds)))
    for symbol in symbols.split()
}
LABELS = st.sampled_from("ab")
SUBTREES = st.recursive(
    LABELS,
    lambda inner: st.builds(Tree, LABELS, st.lists(inner, min_size=1, max_size=3)),
    max_leaves=8,
)
TREES = st.builds(Tree, LABELS, st.lists(SUBTREES, min_size=1, max_size=3))


def nodes_of(tree):
    return Node(tree, None, []).all


def test_every_relation_has_a_definition_here():
    assert set(RELATIONS) <= set(DEFINED)


@pytest.fixture(scope="module")
def pairs():
    return {symbol: Pattern(f"__ {symbol} __=b", RULES) for symbol in DEFINED}


@settings(max_examples=25)
@given(TREES)
def test_each_relation_leads_where_its_definition_says(pairs, tree):
    nodes = nodes_of(tree)
    for symbol, holds in DEFINED.items():
        pattern = pairs[symbol]
        related = {a.number: [b.number for b in nodes if holds(a, b)] for a in nodes}
        first = {a: {"b": found[0]} for a, found in related.items() if found}
        index = index_of(tree)
        assert pattern.first_names(index) == first, symbol
        assert pattern.matches(index) == list(first), symbol
        assert {b for (b,) in pattern.named(index, ["b"])} == set().union(*related.values()), symbol


class Maker:
    """Makes a random pattern's text, and a function from a node and names to all further names."""

    def __init__(self, random):
        self.random, self.names, self.fresh = random, [], count()

    def node(self, depth, may_name):
        choice = self.random.choice(["a", "b", "!a", "__", "__"] + ["=", "~"] * bool(self.names))
        old = self.random.choice(self.names or [""])
        fits = {
            "!a": lambda node, names: node.label != "a",
            "__": lambda node, names: True,
            "=": lambda node, names: names.get(old) is node,
            "~": lambda node, names: old in names and names[old].label == node.label,
        }.get(choice, lambda node, names: node.label == choice)
        text, new = choice + old * (choice in "=~"), None
        if may_name and choice != "=" and self.random.random() < 0.5:
            self.names.append(new := f"n{next(self.fresh)}")
            text += f"={new}"
        rest, go_on = self.relations(depth - 1, may_name) if depth else ("", lambda _, n: [n])

        def ways(node, names):
            return go_on(node, names | ({new: node} if new else {})) if fits(node, names) else []

        return f"({text} {rest})", ways

    def relations(self, depth, may_name):
        kind = self.random.choice("RRR&&|!?" if depth else "R")
        if kind == "R":
            symbol = self.random.choice([*DEFINED, *["<<", "$", "..", ":", ">>"] * 10])
            text, inner = self.node(depth, may_name)
            holds = DEFINED[symbol]
            return f"{symbol} {text}", lambda a, names: [
                more for b in a.all if holds(a, b) for more in inner(b, names)
            ]
        text, first = self.relations(depth - 1, may_name and kind != "!")
        if kind == "!":
            return f"![{text}]", lambda node, names: [] if first(node, names) else [names]
        if kind == "?":
            return f"?[{text}]", lambda node, names: first(node, names) or [names]
        other, second = self.relations(depth - 1, may_name)
        if kind == "|":
            return f"[{text} | {other}]", lambda *given: first(*given) + second(*given)
        return f"[{text} & {other}]", lambda node, names: [
            more for some in first(node, names) for more in second(node, some)
        ]


@settings(max_examples=200)
@given(TREES, st.randoms(use_true_random=True))
def test_whole_patterns_match_as_backtracking_would(tree, random):
    maker = Maker(random)
    text, ways = maker.node(3, True)
    pattern = Pattern(text, RULES, warn=lambda message: None)
    index = index_of(tree)
    expected = {node.number: found for node in nodes_of(tree) if (found := ways(node, {}))}
    assert pattern.matches(index) == list(expected), text
    first = pattern.first_names(index)
    assert list(first) == list(expected), text
    for n, found in expected.items():  # backtracking would order the ways by unnamed nodes too
        assert first[n] in [{name: b.number for name, b in way.items()} for way in found], text
    match = pattern.first_match(index)
    at_first = next(iter(expected.values()), None)
    assert (
        match in [{n: b.number for n, b in way.items()} for way in at_first]
        if at_first
        else not match
    )
    for names in [*zip(maker.names), maker.names[:2]]:
        named = {
            tuple(way[name].number if name in way else -1 for name in names): n
            for n, found in reversed(expected.items())
            for way in found
            if set(way) & set(names)
        }
        assert pattern.named(index, names) == named, text
