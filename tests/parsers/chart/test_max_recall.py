from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.parsers.chart.max_recall import best_nesting
from support import run

SPANS = st.tuples(st.integers(0, 4), st.integers(1, 3)).map(lambda pair: (pair[0], sum(pair)))


def is_nested(spans):
    return not any(a < c < b < d for a, b in spans for c, d in spans)


@given(st.dictionaries(SPANS, st.floats(0.01, 1), max_size=8))
def test_the_nesting_is_the_best_of_all(gains):
    subsets = [own for size in range(len(gains) + 1) for own in combinations(gains, size)]
    best = max(sum(map(gains.get, spans)) for spans in subsets if is_nested(spans))
    found = best_nesting(gains)
    assert is_nested(found)
    assert sum(map(gains.get, found)) == pytest.approx(best)


@pytest.mark.parametrize("options", [[], ["--fast"]])
def test_two_likely_trees_outvote_the_best_one(tmp_path, options):
    (tmp_path / "g.rules").write_text(
        "ROOT -> A Y 0.35\nROOT -> X^<P> C 0.33\nROOT -> X^<Q> C 0.32\n"
        "Y -> B C 1\nX^<P> -> A B 1\nX^<Q> -> A B 1\n"
    )
    (tmp_path / "g.lexicon").write_text("A a 1\nB b 1\nC c 1\n")
    parse = ["parse", tmp_path / "g", *options]
    assert run(*parse, stdin="a b c\n").out == "(ROOT (A a) (Y (B b) (C c)))\n"
    found = run(*parse, "--decode", "max-recall", stdin="a b c\n").out
    assert found == "(ROOT (X (A a) (B b)) (C c))\n"
