"""Inside-outside EM: expected counts against brute force, and the command around them."""

import json
import math
import re
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import given, settings

from brute_force import SENTENCES, grammars, total_weights
from pcfg_tool import Grammar, InputError, load, read_grammar
from pcfg_tool.api.reestimation import reestimate
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.count_files import counted_grammar, expected_lines
from pcfg_tool.grammar.formats.loading import GrammarFiles, HeldGrammar
from pcfg_tool.grammar.rules import Word
from pcfg_tool.parsers.chart.cyk import Cyk
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.training.reestimation import Reestimation
from support import ROOT, run, shell

FISH = ROOT / "data/grammars/fish.pcfg"
RODS = "people fish tanks with rods"
pytestmark = pytest.mark.filterwarnings("ignore:left out")


def one_pass(grammar, sentences, **options):
    learner = Reestimation(HeldGrammar(grammar), ParseOptions(**options))
    return learner.expect(sentences, lambda *_: None)


def slopes(grammar, words):
    """A rule's expected count is the slope of the log total in the rule's log weight."""
    weights, step = grammar.productions(), 1e-5

    def log_total(rule, change):
        moved = Grammar.of_productions(weights | {rule: weights[rule] * math.exp(change)}, "S")
        return math.log(total_weights(moved, words)["S", 0, len(words)])

    return {rule: (log_total(rule, step) - log_total(rule, -step)) / (2 * step) for rule in weights}


@given(grammars())
@settings(max_examples=40)
def test_expected_counts_are_the_slopes_of_the_textbooks_total(grammar):
    parsed = [words for words in SENTENCES if ("S", 0, len(words)) in total_weights(grammar, words)]
    found = one_pass(grammar, parsed[-1:]).counts
    expected = slopes(grammar, parsed[-1])
    assert dict.fromkeys(expected, 0) | found == pytest.approx(expected, abs=1e-6)


@given(grammars())
@settings(max_examples=25)
def test_logarithms_count_as_doubles_do(grammar):
    plain = one_pass(grammar, SENTENCES)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Cyk, "_sums", None)
        logs = one_pass(grammar, SENTENCES)
    assert logs.counts == pytest.approx(plain.counts)
    assert logs.log_likelihood == pytest.approx(plain.log_likelihood)


@given(grammars())
@settings(max_examples=25)
def test_the_likelihood_never_falls_and_shards_merge_to_one_pass(grammar):
    likelihoods = []
    reestimate(grammar, SENTENCES, 5, on_pass=likelihoods.append)
    assert all(later >= earlier - 1e-9 for earlier, later in pairwise(likelihoods))
    weights = grammar.productions()
    shards = (one_pass(grammar, part).counts for part in (SENTENCES[:2], SENTENCES[2:]))
    lines = "\n".join(line for counts in shards for line in expected_lines(counts, weights, "S"))
    merged, whole = counted_grammar(Source.of_text(lines)), reestimate(grammar, SENTENCES, 1)
    # An unused symbol keeps its weights, which `normalise` scales from 0.7 to 1.
    used = {parent for parent, _ in one_pass(grammar, SENTENCES).counts}
    scaled = {r: w if r[0] in used else w / 0.7 for r, w in whole.productions().items()}
    assert merged.start == "S" and merged.productions() == pytest.approx(scaled)


def test_counts_are_those_of_all_trees_listed_one_by_one():
    grammar = GrammarFiles([str(FISH)]).grammar
    words = f"{RODS} with people with fish".split()
    parses = list(load(grammar).parses(words, 1000))
    assert 5 < len(parses) < 1000
    weights, expected = grammar.productions(), Counter()
    trees = [
        [
            (node.label, tuple(Word(c) if isinstance(c, str) else c.label for c in node.children))
            for node in parse.tree.nodes()
        ]
        for parse in parses
    ]
    total = sum(math.prod(map(weights.get, rules)) for rules in trees)
    for rules in trees:
        for rule in rules:
            expected[rule] += math.prod(map(weights.get, rules)) / total
    assert one_pass(grammar, [words]).counts == pytest.approx(dict(expected))


def test_the_lectures_pass():
    result = run("reestimate", FISH, "-n", 1, stdin=f"{RODS}\n\nfish fish\npeople eat\n")
    rules = read_grammar(result.out).rules
    assert rules["VP", ("V", "NP", "PP")] == pytest.approx(10 / 13)
    assert rules["VP", ("V", "NP")] == pytest.approx(3 / 13)
    assert rules["NP", ("NP", "PP")] == pytest.approx(1 / 14)
    assert rules["NP", ("N",)] == pytest.approx(13 / 14)
    assert "stdin:4: left out: unknown word 'eat'" in result.err
    last = f"pass 1: log likelihood {math.log(0.00107016):.6f}, 1 sentence, 2 unparsed and left out"
    assert result.err.splitlines()[-1] == last


def test_sums_beyond_the_range_of_doubles():
    rules = "S -> A S [1e-200] | A [1]\nA -> B [1e-200] | 'b' [1]\nB -> C [1e-200]\nC -> 'a' [1]"
    grammar = read_grammar(rules)
    found = one_pass(grammar, [["a"] * 30])
    assert found.log_likelihood == pytest.approx(-200 * 89 * math.log(10))
    assert found.counts["S", ("A", "S")] == pytest.approx(29)
    assert found.counts["B", ("C",)] == pytest.approx(30)


def test_unused_symbols_keep_their_weights_and_no_weights_mean_even_ones():
    grammar = read_grammar("S -> 'a' [.5] | B [.5]\nB -> 'b' [.2] | 'c' [.3]")
    assert reestimate(grammar, ["a"]) == read_grammar("S -> 'a' [1]\nB -> 'b' [.2] | 'c' [.3]")
    likelihoods = []
    plain = read_grammar("S -> 'a' S 'b' | S |")
    learned = reestimate(plain, ["ab", "aabb"], 1, characters=True, on_pass=likelihoods.append)
    assert likelihoods == pytest.approx([math.log(1 / 4 * 1 / 8)])
    assert learned.rules["S", ()] == pytest.approx(2 / 7.5)


def test_unknown_words_count_for_their_stand_ins():
    grammar = read_grammar("S -> 'a' [.4] | 'UNK-L' [.1] | 'UNK-N' [.3] | '(' [.2]")
    found = one_pass(grammar, [["xy"], ["("], ["?"]], unknown="smooth").counts
    by_word = {children[0].text: times for (_, children), times in found.items()}
    assert by_word == pytest.approx({"UNK-L": 1.25, "UNK-N": 0.75, "-LRB-": 1})


def test_files_threads_and_options(tmp_path):
    script = f"""
        pcfg_tool induce g < '{ROOT}/data/sample.mrg'
        pcfg_tool words '{ROOT}/data/sample.mrg' > text
        pcfg_tool reestimate g.rules g.lexicon learned -n 2 -j 2 < text
        pcfg_tool reestimate g -n 2 -j 1 < text | cmp - <(cat learned.{{rules,lexicon,words}})
        printf 'S -> aS -1\\nS -> a -1' > s.cfg
        echo aaaa | pcfg_tool reestimate s.cfg s.pcfg --characters --log-weights 2 -n 1"""
    assert "pass 1: log likelihood -4.000000, 1 sentence\n" in shell(script, cwd=tmp_path).err
    assert re.search(r"S -> 'a' \[-2(\.0)?\]", (tmp_path / "s.pcfg").read_text())


def test_refusals_and_doubts(tmp_path):
    assert "no NAME" in run("reestimate", FISH, tmp_path / "g", "--counts", status=2).err
    result = run("reestimate", FISH, tmp_path / "g", stdin="with\n", status=1)
    assert "no sentence has a tree" in result.err and not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="feature grammar takes no weights"):
        reestimate(ROOT / "data/grammars/agreement.fcfg", ["a"])
    with pytest.raises(InputError, match="no finite sum"):
        reestimate(read_grammar("S -> S [1] | 'a' [.5]"), ["a"])
    with pytest.warns(
        UserWarning, match="left out 1 of 2 sentences; the first is number 2: it has"
    ):
        reestimate(FISH, [RODS, f"{RODS} with rods"], max_length=5)
    assert one_pass(read_grammar("S -> 'a' [2] | 'b' [1]"), ["a"]).overweight == "S"


def test_counts_of_version_2_open_and_merge_with_version_1():
    versions = ROOT / "tests/grammar/versions"
    text = (versions / "counts-2.jsonl").read_text()
    expected = "S -> 'a' S [.75] | B [0.125] | [0.125]\nB -> 'b' [1]\nC -> 'c' [.25] | B B [.75]"
    assert counted_grammar(Source.of_text(text)) == read_grammar(expected)
    whole = '{"version":1,"parent":"C","word":"c","count":3}'
    assert counted_grammar(Source.of_text(text + whole)).lexicon["C", "c"] == 1


@pytest.mark.parametrize(
    "fields",
    [
        {"version": 1, "count": 0.5},
        {"version": 1, "children": [{"word": "a"}]},
        {"count": -0.5},
        {"word": "a"},
        {"children": None},
        {"parent": "B"},
    ],
)
def test_bad_counts_are_refused_with_their_line(fields):
    good = {"version": 2, "parent": "A", "children": ["B"], "count": 1}
    marked = {} if fields.get("version") else {"start": True}
    text = f"{json.dumps(good | {'start': True})}\n{json.dumps(good | marked | fields)}"
    with pytest.raises(InputError, match="text:2: "):
        counted_grammar(Source.of_text(text))
