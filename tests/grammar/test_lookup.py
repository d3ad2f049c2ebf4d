"""Finding a word's tags."""

import unicodedata

import pytest

from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.trees.unknown import signature


def tags(lexicon, word, stand_in=None):
    tables = tabulate(Grammar({}, lexicon))
    return {tables.label(tag): weight for tag, weight in Lookup(tables, stand_in).tags(word, 1)}


@pytest.mark.parametrize("stored", ["NFC", "NFD"])
@pytest.mark.parametrize("typed", ["NFC", "NFD"])
def test_an_accent_is_found_however_either_side_encodes_it(stored, typed):
    lexicon = {("N", unicodedata.normalize(stored, "café")): 0.5}
    assert tags(lexicon, unicodedata.normalize(typed, "café")) == {"N": 0.5}


def test_a_word_with_no_known_signature_gets_each_tags_mean_over_the_signatures():
    lexicon = {("N", "UNK-C"): 0.4, ("N", "UNK-S-N"): 0.2, ("V", "UNK-C"): 0.1, ("A", "UNKIND"): 1}
    assert tags(lexicon, "word", signature) == pytest.approx({"N": 0.3, "V": 0.05})
