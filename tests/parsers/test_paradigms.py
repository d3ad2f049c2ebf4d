"""All paradigms agree with each other, with a plain computation and with NLTK."""

import math

import nltk
import pytest

from handwritten_support import (
    answer,
    flat,
    language,
    parsers_of,
    random_grammar,
    read,
    sentences,
    workspace_of,
)
from pcfg_tool.grammar.analysis.weigh import Scales
from pcfg_tool.grammar.rules import Word
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.base import PastLimit
from pcfg_tool.parsers.chart.earley import Earley
from pcfg_tool.parsers.plain import PlainGrammar
from pcfg_tool.parsers.traces.agenda import agenda
from pcfg_tool.parsers.traces.item_sets import items

SEEDS = range(30)


def best(parser, words, count):
    return answer(lambda: list(parser.parses(words, count)), [])


def count_of(parser, words):
    return answer(lambda: parser.count(words), 0)


@pytest.mark.parametrize("seed", SEEDS)
def test_best_trees_agree(seed):
    grammar = read(random_grammar(seed))
    expected = language(grammar.productions(), "S", 3, max)
    parsers, scales = parsers_of(grammar), Scales(grammar, tabulate(grammar))
    for words in sentences(3):
        ranked = [weight for _, weight in best(parsers["cyk"], words, 4)]
        assert ranked[:1] == pytest.approx([math.log(expected[words])] if words in expected else [])
        is_endless = count_of(parsers["cyk"], words) == math.inf
        for name, parser in parsers.items():
            # Backtracking must list all trees with one more lap, which is slow.
            count = 1 if is_endless and name in ("top-down", "shift-reduce") else 4
            found = best(parser, words, count)
            assert [weight for _, weight in found] == pytest.approx(ranked[:count]), name
            assert [scales.log_weight(tree) for tree, _ in found] == pytest.approx(ranked[:count])


@pytest.mark.parametrize("seed", SEEDS)
def test_counts_and_trees_are_nltks(seed):
    text = random_grammar(seed + 1000, weighted=False, empty=seed % 2)
    parsers, theirs = parsers_of(read(text)), nltk.ChartParser(nltk.CFG.fromstring(text))
    for words in sentences(4)[::2]:
        [count] = {count_of(parser, words) for parser in parsers.values()}
        if count < 200 and all(f"'{word}'" in text for word in words):
            expected = sorted(map(flat, theirs.parse(words)))
            assert len(expected) == count
            for name, parser in parsers.items():
                assert sorted(str(tree) for tree, _ in best(parser, words, None)) == expected, name


def test_every_paradigm_ranks_the_laps_of_a_cycle():
    grammar = read("S -> A [0.9] | 'a' [0.1]\nA -> S [0.5] | 'a' [0.3] | A E [0.2]\nE -> [1]")
    ranked = [[w for _, w in best(p, ["a"], 12)] for p in parsers_of(grammar).values()]
    assert len(ranked[0]) == 12
    assert ranked[1:] == [pytest.approx(ranked[0])] * 4


@pytest.mark.parametrize("seed", SEEDS)
def test_earleys_kernel_finds_the_textbooks_items(seed):
    grammar = read(random_grammar(seed + 2000))
    workspace = workspace_of(grammar)
    plain, earley = PlainGrammar(grammar, workspace), Earley(workspace.grammar)
    symbols = workspace.grammar.tables.symbols()
    for words in sentences(5)[::5]:
        if task := answer(lambda words=words: plain.task(words), None):
            found = list(items(task))
            complete = {
                (item.rule[0], item.origin, item.position)
                for item in found
                if item.wanted is None and item.origin < item.position
            }
            with workspace.chart() as chart:
                prefix = earley.prefix(chart, workspace.tags(words), 10**9)
                assert prefix.length == max((item.position for item in found), default=0)
                assert complete == {
                    (label, start, end)
                    for label, symbol in symbols.items()
                    for end in range(len(words) + 1)
                    for start in range(end)
                    if chart.score(symbol, start, end) > -math.inf
                }


@pytest.mark.parametrize("seed", SEEDS)
def test_the_agenda_ends_with_the_best_weight(seed):
    grammar = read(random_grammar(seed))
    plain = PlainGrammar(grammar, workspace_of(grammar))
    for words, weight in language(grammar.productions(), "S", 3, max).items():
        if words:
            task = plain.task(words)
            assert task.sentence == list(map(Word, words))
            *_, last = agenda(task, {}, False)
            assert (last.action, last.item) == ("take", ("S", 0, len(words)))
            assert last.value == pytest.approx(math.log(weight))


def test_earley_stops_at_its_budget():
    workspace = workspace_of(read("S -> S S | 'a'"))
    with workspace.chart() as chart:
        assert Earley(workspace.grammar).prefix(chart, workspace.tags(["a"] * 50), 1000) is None


@pytest.mark.parametrize("name", ["top-down", "shift-reduce"])
def test_backtracking_stops_at_its_limit(name):
    with pytest.raises(PastLimit, match="5,000 steps; max_steps="):
        parsers_of(read("S -> S S | 'a'"), 5000)[name].count(["a"] * 40)
