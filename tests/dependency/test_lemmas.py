"""Lemmas from words and their tags."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.dependency.lemmas import lemma
from support import run

LEMMAS = {
    "NNS": """Dogs:dog cities:city boxes:box houses:house movies:movie buses:bus mice:mouse
        species:species people:person larvae:larva analyses:analysis nodes:node wolves:wolf
        grandchildren:grandchild sub-genres:sub-genre RNAs:RNA 1980s:1980s blorches:blorch""",
    "NNPS": "States:State Cities:City",
    "NNP": "James:James",
    "NN": "Saw:saw DNA:DNA iPod:iPod INTRODUCTION:introduction gas:gas",
    "VBD": """saw:see lay:lie hoped:hope hopped:hop tried:try died:die agreed:agree visited:visit
        created:create put:put ’d:have was:be co-wrote:co-write googled:google blogged:blog""",
    "VBG": "singing:sing lying:lie being:be travelling:travel phosphorylating:phosphorylate",
    "VBN": "done:do misspoken:misspeak fed:feed added:add",
    "VBZ": "'s:be has:have goes:go carries:carry uses:use",
    "VB": "saw:saw lay:lay found:found",
    "MD": "wo:will ca:can 'd:would could:could",
    "JJ": "Irish:Irish Big:big tired:tired",
    "JJR": "bigger:big nicer:nice happier:happy better:good more:more",
    "RBS": "best:well",
    "RB": "n’t:not",
    "PRP": "me:I i:I her:she Them:they",
    "PRP$": "her:her",
    "DT": "An:a these:this",
    "V": "includes:include fish:fish slept:sleep need:need",
    "-LRB-": "(:( -LRB-:-LRB-",
    "VVFIN": "Geht:geht",
}


@pytest.mark.parametrize(("tag", "pairs"), LEMMAS.items())
def test_lemmas(tag, pairs):
    expected = dict(pair.split(":") for pair in pairs.split())
    assert {word: lemma(word, tag) for word in expected} == expected


@given(st.text("seding'-İßA0", min_size=1, max_size=7), st.sampled_from(list(LEMMAS)))
def test_every_word_has_a_lemma(word, tag):
    assert lemma(word, tag)


def test_deps_fills_the_column():
    trees = "(S (NP (NNS Mice)) (VP (VBD ate)))\n(S (NP (N cats)) (VP (V sleeps)))\n(NOPARSE a)"
    rows = [line.split("\t") for line in run("deps", stdin=trees).out.splitlines() if "\t" in line]
    assert [row[2] for row in rows] == ["mouse", "eat", "cat", "sleep", "_"]
