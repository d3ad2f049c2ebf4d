"""Normal form, export, ranking and sampling, against a plain computation of the language."""

import math
from collections import Counter
from itertools import islice

import nltk
import pytest

from handwritten_support import answer, language, parsers_of, random_grammar, read
from pcfg_tool.grammar.analysis.ranking import ranked_sentences, ranked_trees
from pcfg_tool.grammar.analysis.sampling import derivations, tree_of, words_of
from pcfg_tool.grammar.analysis.totals import total_weights
from pcfg_tool.grammar.formats.writing import as_probabilities, notation_text
from pcfg_tool.grammar.rules import Word
from pcfg_tool.grammar.symbols import nullable, useful
from pcfg_tool.grammar.transform.normal_form import chomsky_stages, for_course_files
from pcfg_tool.trees.sentences import sentence

SEEDS = range(25)


def spoken(weights):
    return {words: weight for words, weight in weights.items() if words}


@pytest.mark.parametrize("seed", SEEDS)
def test_normal_form_keeps_every_sentences_weight(seed):
    productions = read(random_grammar(seed)).productions()
    expected = spoken(language(productions, "S", 3))
    *_, (_, rules, start, _) = chomsky_stages(productions, "S")
    assert language(rules, start, 3) == pytest.approx(expected)
    assert {tuple(map(type, children)) for _, children in rules} <= {(str, str), (Word,)}
    if "S" not in nullable(productions):
        assert nltk.PCFG.fromstring(notation_text(rules, start, True)).is_chomsky_normal_form()


@pytest.mark.parametrize("seed", SEEDS)
def test_normal_form_without_weights_keeps_the_language(seed):
    productions = read(random_grammar(seed, weighted=False)).productions()
    *_, (_, rules, start, _) = chomsky_stages(productions, "S")
    assert language(rules, start, 4, max) == spoken(language(productions, "S", 4, max))


@pytest.mark.parametrize("seed", SEEDS)
def test_course_files_keep_every_sentences_weight(seed):
    productions = read(random_grammar(seed + 100)).productions()
    rules = for_course_files(productions, "S")
    assert language(rules, "S", 3) == pytest.approx(spoken(language(productions, "S", 3)))
    assert all(len(row) == 1 or set(map(type, row)) == {str} for _, row in rules)


def test_many_optional_children_do_not_multiply():
    productions = read("S -> " + "A " * 40 + "\nA -> 'a' |").productions()
    assert len(for_course_files(productions, "S")) < 200
    assert len(list(chomsky_stages(productions, "S"))[-1].productions) < 1000


def test_any_label_and_word_survives_the_notation():
    odd = [",", "PRP$", "NP|<,,UCP>", "''", "#", "->", "ε", "COMMA", "%start", "[1]", "é|"]
    words = ["'", '"', "'\"", "'''", "#", "\\", "10\xa0000", "|", "->"]
    productions = {("ROOT", tuple(odd)): 1.0}
    productions |= {(label, (Word(word),)): 0.1 for label in odd for word in words}
    padded, scaled, _ = as_probabilities(productions)
    text = notation_text(padded, "ROOT", True)
    assert not scaled
    assert len(nltk.PCFG.fromstring(text).productions()) == len(padded)
    assert useful(read(text).productions(), "ROOT") == productions


@pytest.mark.parametrize("seed", SEEDS)
def test_sentences_come_once_each_by_their_best_trees(seed):
    productions = read(random_grammar(seed)).productions()
    found = [(tuple(words), math.exp(w)) for words, w in ranked_sentences(productions, "S", 4)]
    assert len(found) == len(dict(found))
    assert dict(found) == pytest.approx(language(productions, "S", 4, max))
    assert [w for _, w in found] == sorted((w for _, w in found), reverse=True)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_better_tree_is_passed_over(seed):
    grammar = read(random_grammar(seed))
    found = list(islice(ranked_trees(grammar.productions(), "S"), 30))
    assert len({str(tree) for tree, _ in found}) == len(found)
    cyk = parsers_of(grammar)["cyk"]
    for words in {tuple(sentence(tree)) for tree, _ in found} - {()}:
        listed = [weight for tree, weight in found if tuple(sentence(tree)) == words]
        parses = answer(lambda words=words: list(cyk.parses(words, 31)), [])
        assert [weight for _, weight in parses[: len(listed)]] == pytest.approx(listed)
        assert all(weight < found[-1][1] + 1e-9 for _, weight in parses[len(listed) :])


def test_endless_ties_are_met_in_turn():
    grammar = read("S -> A B [0.5]\nA -> A 'a' [1] | 'a' [1]\nB -> C [1]\nC -> 'b' [1] | 'c' [1]")
    first = [words for words, _ in islice(ranked_sentences(grammar.productions(), "S"), 20)]
    assert ["a", "b"] in first
    assert ["a", "a", "c"] in first


@pytest.mark.parametrize(
    "text",
    [
        "S -> S S [0.6] | 'a' [0.3] | 'b' [0.1]",
        "S -> A [0.5] | 'b' [0.1]\nA -> 'a' [0.1] | A 'a' [0.2] | U [0.7]",
        "S -> 'a' S 'b' [3] | 'a' [2] | [1]",
    ],
)
def test_samples_follow_the_weights(text):
    productions = useful(read(text).productions(), "S")
    drawn = list(islice(derivations(productions, "S", 3, seed=1), 4000))
    assert all(words_of(rules) == sentence(tree_of(rules)) for rules in drawn[:100])
    seen = Counter(tuple(words_of(rules)) for rules in drawn)
    if max(productions.values()) > 1:
        productions = {rule: weight / 6 for rule, weight in productions.items()}
    weights = language(productions, "S", 3)
    shares = {words: weight / sum(weights.values()) for words, weight in weights.items()}
    assert {words: seen[words] / 4000 for words in shares} == pytest.approx(shares, abs=0.025)
    assert set(seen) <= set(shares)


@pytest.mark.parametrize("copies", [1, 200])
@pytest.mark.parametrize(("branching", "total"), [(0.4, 1), (0.5, 1), (0.6, 2 / 3), (2, None)])
def test_total_weights_of_small_and_large_grammars(copies, branching, total):
    lines = (f"S{n} -> S{n} S{n} [{branching}] | 'a' [{abs(1 - branching)}]" for n in range(copies))
    totals = total_weights(read("\n".join(lines)).productions())
    assert (totals and totals["S0"]) == pytest.approx(total, abs=1e-6)
