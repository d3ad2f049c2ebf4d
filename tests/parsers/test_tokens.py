"""Tokens that are not the grammar's words as they stand: word/TAG, and another case."""

import json
import math

import pytest

import pcfg_tool as pcfg
from support import ROOT, run

FISH = ROOT / "data/grammars/fish.pcfg"
AGREEMENT = ROOT / "data/grammars/agreement.fcfg"
SEARCHES = [
    *(
        {"paradigm": name}
        for name in ("cky", "CYK", "deductive", "earley", "top-down", "shift-reduce")
    ),
    {"fast": True},
    {"decode": "max-recall"},
]
WORDLESS = [
    "S -> NP VP\nNP -> N | Det N\nVP -> V | V NP",
    "S -> NP VP\nNP -> 'N' | 'Det' 'N'\nVP -> 'V' | 'V' NP",
    "S -> NP VP\nNP -> N | Det N\nN -> Adj N\nVP -> V | V NP",
    "S -> NP VP\nNP -> N | Det N\nVP -> V | V NP\nDet -> 'the'",
]
pytestmark = pytest.mark.filterwarnings("ignore:.*nonterminal")


def best(parser, sentence):
    return str(parser.parses(sentence)[0].tree)


@pytest.mark.parametrize("search", SEARCHES, ids=str)
@pytest.mark.parametrize("rules", WORDLESS)
def test_a_grammar_that_ends_at_its_tags(rules, search):
    parser = pcfg.load(pcfg.read_grammar(rules), tagged=True, **search)
    assert best(parser, "fish/N sleep/V") == "(S (NP (N fish)) (VP (V sleep)))"
    tree = "(S (NP (N 1/2)) (VP (V is) (NP (Det a) (N -LRB-half-RRB-))))"
    assert best(parser, "1/2/N is/V a/Det (half)/N") == tree
    assert parser.count("fish/N sleep/V") == 1 and parser.count("fish/V sleep/N") == 0


def test_tags_choose_among_the_trees_and_a_known_word_keeps_its_weight():
    plain, tagged = pcfg.load(FISH), pcfg.load(FISH, tagged=True)
    sentence = "people/V fish/N tanks/N"
    assert tagged.count(sentence) == 0 < plain.count("people fish tanks")
    assert tagged.parses("people/N fish/V tanks/N", 5) == plain.parses("people fish tanks")
    assert math.exp(tagged.log_probability("owls/N hunt/V mice/N")) == pytest.approx(
        0.7 * 0.6 * 0.7
    )
    assert best(tagged, "Ann/NP hunts/V Bob/NP") == "(S (NP Ann) (VP (V hunts) (NP Bob)))"


def test_an_unknown_or_missing_tag_is_said_once_and_the_word_decides():
    with pytest.warns(UserWarning) as said:
        tree = best(pcfg.load(FISH, tagged=True), "people/NNS fish tanks/NNS")
    assert tree == best(pcfg.load(FISH), "people fish tanks")
    assert [
        "no tag 'NNS'" in str(said[0].message),
        "not word/TAG" in str(said[1].message),
        len(said),
    ] == [True, True, 2]


def test_a_tag_names_its_annotated_symbols():
    grammar = pcfg.Grammar({("ROOT", ("N^<S>", "V")): 1.0}, {("N^<S>", "a"): 1.0, ("V", "b"): 1.0})
    assert best(pcfg.load(grammar, tagged=True), "x/N y/V") == "(ROOT (N^<S> x) (V y))"


def test_tags_with_a_feature_grammar_keep_agreement():
    parser = pcfg.load(AGREEMENT, tagged=True)
    known = best(parser, "the/Det children/N like/V books/N")
    assert known == best(pcfg.load(AGREEMENT), "the children like books")
    assert (
        parser.count("this/Det children/N snore/V")
        == parser.count("this/Det owls/N[AGR=[NUM=pl]] snore/V")
        == 0
    )
    assert parser.parses("this/Det owl/N snores/V")[0].tree.words() == ["this", "owl", "snores"]
    wordless = pcfg.read_grammar(
        "S -> NP[NUM=?n] VP[NUM=?n]\nNP[NUM=?n] -> N[NUM=?n]\nVP[NUM=pl] -> V"
    )
    assert best(pcfg.load(wordless, tagged=True), "fish/N sleep/V").endswith(
        "(VP[NUM=pl] (V sleep)))"
    )


def test_the_command_takes_tags_and_weighs_a_phrase_over_one(tmp_path):
    (tmp_path / "g.cfg").write_text(WORDLESS[0])
    result = run(
        "parse",
        tmp_path / "g.cfg",
        "--tagged",
        "--json",
        "--paradigm",
        "cky",
        stdin="fish/N sleep/V\n",
    )
    line = json.loads(result.out)
    assert (line["tree"], result.err) == ("(S (NP (N fish)) (VP (V sleep)))", "")
    assert [(phrase["label"], phrase["confidence"]) for phrase in line["phrases"]] == [
        ("NP", 1),
        ("VP", 1),
    ]


@pytest.mark.parametrize("search", SEARCHES, ids=str)
def test_any_case_matches_every_case_of_a_word_and_the_tree_keeps_its_own(search):
    grammar = pcfg.read_grammar("S -> Aux N 'go'\nAux -> 'may'\nN -> 'May' | 'Straße'")
    parser = pcfg.load(grammar, ignore_case=True, **search)
    assert best(parser, "May may GO") == "(S (Aux May) (N may) GO)"
    assert best(parser, "may STRASSE go") == "(S (Aux may) (N STRASSE) go)"


def test_any_case_with_features_and_with_tags():
    assert pcfg.load(AGREEMENT, ignore_case=True).parses("The CHILDREN like books")[0].tree.words()[
        :2
    ] == ["The", "CHILDREN"]
    both = pcfg.load(FISH, tagged=True, ignore_case=True)
    assert both.log_probability("People/N FISH/V tanks/N") == pytest.approx(
        pcfg.load(FISH).parses("people fish tanks")[0].log_weight
    )


@pytest.mark.parametrize(
    ("grammar", "sentence"), [(FISH, "People fish tanks"), (AGREEMENT, "The children like books")]
)
def test_a_word_in_another_case_is_named_with_the_option(grammar, sentence):
    said = run("parse", grammar, stdin=sentence).err
    assert (
        f"has {sentence.split()[0].lower()!r}, which --ignore-case would" in said
        and "-u" not in said
    )
    assert "NOPARSE" not in run("parse", grammar, "--ignore-case", stdin=sentence).out


@pytest.mark.parametrize(
    ("word", "named"), [("a", set()), ("UNK", {"unk", "smooth"}), ("UNK-L", {"smooth"})]
)
def test_advice_names_a_stand_in_only_where_it_helps(word, named):
    grammar = pcfg.Grammar({}, {("ROOT", word): 1.0}, "ROOT")
    with pytest.raises(pcfg.NoParse) as reason:
        pcfg.load(grammar).parses("zebra")
    assert {name for name in ("unk", "smooth") if f"unknown={name!r}" in str(reason.value)} == named
    assert all(pcfg.load(grammar, unknown=name).parses("zebra") for name in named)
