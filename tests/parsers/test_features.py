"""Feature grammars: unification, against NLTK's and against the grammar spelled out."""

import math
import random

import nltk
import pytest

from handwritten_support import answer, language, sentences
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.features.expansion import expand
from pcfg_tool.grammar.features.labels import label
from pcfg_tool.grammar.features.notation import read_category, read_features
from pcfg_tool.grammar.features.structures import freeze, thaw, unify
from pcfg_tool.parsers.base import PastLimit
from pcfg_tool.parsers.features.parser import FeatureParser


def parser_of(text):
    return FeatureParser(read_features(text))


def count_of(parser, words):
    return answer(lambda: parser.count(words), 0)


def random_feature_grammar(seed):
    chance = random.Random(seed)

    def category(name):
        options = [
            ["F=x", "F=y", "F=?f", "F=?f", "F=?g"],
            ["+B", "-B", "B=?b"],
            ["N=[F=?f]", "N=[F=x, G=?g]", "N=[G=y]", "N=?n", "N=?n"],
        ]
        features = [chance.choice(values) for values in options if chance.random() < 0.5]
        gap = chance.choice(["/A", "/?s"]) if chance.random() < 0.12 else ""
        return f"{name}[{', '.join(features)}]{gap}"

    lines = ["%start S", "A/A ->"]
    for _ in range(9):
        children = map(category, chance.choices("SAB", k=chance.choice([2, 2, 3])))
        lines.append(f"{category(chance.choice('SSAB'))} -> {' '.join(children)}")
    lines.append(f"{category('S')} -> {category('B')}")
    return "\n".join(lines + [f"{category(name)} -> '{word}'" for name in "AB" for word in "ab"])


@pytest.mark.parametrize("seed", range(10))
def test_random_grammars_agree_with_nltk_and_with_their_expansion(seed):
    text = random_feature_grammar(seed)
    ours = parser_of(text)
    theirs = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text))
    plain = expand(read_features(text)).grammar
    accepted = language(plain.productions(), plain.start, 3, max)
    for words in sentences(3):
        count = count_of(ours, words)
        assert bool(count) == (words in accepted)
        if count < math.inf:
            assert count == len(list(theirs.parse(words)))
            assert count == len(answer(lambda words=words: list(ours.parses(words, None)), []))


@pytest.mark.parametrize(
    ("one", "other", "merged"),
    [
        ("A[F=x]", "A[+G]", "A[F=x,+G]"),
        ("A[F=x]", "A[F=y]", None),
        ("A[F='x']", "A[F=x]", "A[F=x]"),
        ("A[F=True]", "A[-F]", None),
        ("A", "B", None),
        ("A[F=?v, G=?v]", "A[F=[H=x], G=[I=y]]", "A[F=?1:[H=x,I=y],G=?1]"),
        ("A[F=?v, G=?v]", "A[F=x, G=y]", None),
        ("A[F=(1)[], G->(1)]", "A[F=[H=x], G=[H=y]]", None),
        ("A[F=?v, G=?v]", "A[F=[H=?w], G=?w]", "A[F=?1:[H=?1],G=?1]"),
        ("A/?x", "A/B[F=x]", "A/B[F=x]"),
        ("A/?x", "A", None),
        ("A[F=B[+G,], H='a b', ]", "?any", "A[F=B[+G],H=a_b]"),
        ("A[L=[x, ?v]]", "A[L=[?w, y]]", "A[L=[x,y]]"),
    ],
)
def test_unification(one, other, merged):
    [left], [right] = thaw([read_category(one)]), thaw([read_category(other)])
    assert (label(freeze([left])[0]) if unify(left, right) else None) == merged


def test_a_cycle_gives_endless_trees_lazily():
    parser = parser_of("S[F=?f] -> S[F=?f]\nS[F=x] -> 'a'")
    assert parser.count(["a"]) == math.inf
    trees = [str(tree) for tree, _ in parser.parses(["a"], 2)]
    assert trees == ["(S[F=x] a)", "(S[F=x] (S[F=x] a))"]


@pytest.mark.parametrize(
    "rule", ["S[N=[M=?n]] -> S[N=?n]", "S[N=[L=?l, R=?r]] -> S[N=?l] S[N=?r]\nS[N=e] ->"]
)
def test_features_that_grow_for_ever_end_in_a_message(rule):
    text = f"%start S\n{rule}\nS[N=x] -> 'a'"
    with pytest.raises(PastLimit, match="feed itself"):
        parser_of(text).count(["a"])
    with pytest.raises(InputError, match="too many ways"):
        expand(read_features(text))


def test_features_can_count_what_no_plain_grammar_can():
    rows = (f"{x}[N=[M=?n]] -> '{x.lower()}' {x}[N=?n]\n{x}[N=one] -> '{x.lower()}'" for x in "ABC")
    parser = parser_of("\n".join(["S -> A[N=?n] B[N=?n] C[N=?n]", *rows]))
    assert [count_of(parser, words) for words in ("aaabbbccc", "aabbbccc", "abc")] == [1, 0, 1]
