"""The quick way from RULES and LEXICON to tables gives the careful way's, or leaves them to it."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.course_files import read_grammar
from pcfg_tool.grammar.formats.plain_lines_kernel import Unusual, number_lines
from pcfg_tool.grammar.transform.tabulate import tables_of, tabulate

LABEL = st.sampled_from(["S", "A", "Ä", "NP|<,,A>", "->", "1", "A…1"])
WEIGHT = st.sampled_from(["1", "0.5", "0.1234567890123456789", "2e-3", "7.", "1e-320"])
ODD_WEIGHTS = ["0", "-1", "nan", "inf", "1e999", "0,5", "0x1", "1_0", "1e"]
RULES = st.dictionaries(st.lists(LABEL, min_size=2, max_size=5).map(tuple), WEIGHT, max_size=12)
ENTRIES = st.dictionaries(st.tuples(LABEL, st.sampled_from("ab#語")), WEIGHT, min_size=1)


def both_ways(rules, lexicon):
    careful = tabulate(read_grammar(Source.of_text(rules), Source.of_text(lexicon)))
    return tables_of(*number_lines(rules, lexicon)), careful


@given(RULES, ENTRIES, st.sampled_from(["\n", " \n\n\t"]))
def test_the_tables_are_the_same(rules, entries, end):
    quick, careful = both_ways(
        end.join(f"{rule[0]} -> {' '.join(rule[1:])} {weight}" for rule, weight in rules.items()),
        end.join(f"{tag}\t{word}  {weight}" for (tag, word), weight in entries.items()),
    )
    assert quick == careful


def test_many_labels_outgrow_the_first_table():
    rules = "".join(f"A{n} -> A{n // 2} B{n % 7} A{n // 3} 0.{n}1\n" for n in range(3000))
    quick, careful = both_ways(rules, "A0 a 1\n")
    assert quick == careful


@pytest.mark.parametrize(
    ("rules", "lexicon"),
    [
        *((f"S -> A {weight}", "A a 1") for weight in ODD_WEIGHTS),
        ("S → A 1", "A a 1"),
        ("S -> 1", "A a 1"),
        ("1", "A a 1"),
        ("S -> A \xa0 1", "A a 1"),
        ("S -> A 1\nS -> A 0.5", "A a 1"),
        ("S ->" + " A" * 200 + " 1", "A a 1"),
        ("S -> A 1", "A a 1\nA a 1"),
        ("S -> A 1", "A a b 1"),
        ("S -> A 1", "A \u3000 1"),
        ("S -> A 1", "\n"),
    ],
)
def test_anything_unusual_is_left_to_the_careful_reader(rules, lexicon):
    with pytest.raises(Unusual):
        number_lines(rules, lexicon)
