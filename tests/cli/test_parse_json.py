"""`parse --raw` and `--json`: places, confidence, and the drawing of doubts."""

import json
import math
from collections import defaultdict

import pytest
from hypothesis import given, settings

import pcfg_tool as pcfg
from brute_force import grammars
from pcfg_tool.report.phrases import json_line
from support import ROOT, run, terminal

GRAMMARS = ROOT / "data" / "grammars"
SUSHI = GRAMMARS / "sushi.pcfg"
MEAL = "we eat sushi with chopsticks"


def objects(*arguments, stdin):
    return list(map(json.loads, run("parse", "--json", *arguments, stdin=stdin).out.splitlines()))


def confidences(sentence):
    return {(p.label, *p.tokens): p.confidence for p in sentence.phrases}


def parsed(grammar, line, **options):
    (sentence,) = pcfg.parse_text(pcfg.load(grammar, **options), line, raw=False)
    return sentence


def test_offsets_count_every_character_of_the_input():
    text = "\ufeff# Café 😀\r\n\r\nThe inter-\r\nnational team (ours) won.\rIt didn’t\u2028rain."
    found = objects("--raw", stdin=text)
    lines = [" ".join(token["word"] for token in sentence["tokens"]) for sentence in found]
    assert lines == run("tokenise", stdin=text).out.splitlines()
    assert [sentence["line"] for sentence in found] == [1, 3, 5]
    assert found[1]["tokens"][1]["text"] == "inter-\r\nnational"
    for sentence in found:
        for part in [sentence, *sentence["tokens"], *sentence["phrases"]]:
            assert text[part["start"] : part["end"]] == part["text"] != ""
        tree = pcfg.read_tree(sentence["tree"])
        assert [(token["word"], token["tag"]) for token in sentence["tokens"]] == tree.tagged()
        nodes = [[n.label, [*span]] for n, *span in tree.spans()[1:] if not n.is_preterminal]
        assert str([[p["label"], p["tokens"]] for p in sentence["phrases"]]) == str(nodes)
    assert [json.loads(json_line(s)) for s in pcfg.parse_text(pcfg.load(), text)] == found


def test_every_line_of_tokens_gets_an_object():
    blank, unparsed, good = objects(SUSHI, stdin="\n we (\r\nwe\teat  sushi ")
    assert (blank["tree"], blank["tokens"], blank["error"]) == (None, [], None)
    assert unparsed["tree"] == "(NOPARSE we -LRB-)" and "unknown word" in unparsed["error"]
    assert unparsed["tokens"][1] == {
        "text": "(",
        "word": "-LRB-",
        "tag": None,
        "lemma": None,
        "start": 5,
        "end": 6,
    }
    assert good["log_weight"] == pytest.approx(math.log(1 / 64))
    assert [list(p.values()) for p in good["phrases"]] == [["VP", "eat  sushi", [1, 3], 11, 21, 1]]


def test_raw_goes_with_other_outputs():
    out = run("parse", SUSHI, "--raw", "--lines", "--count", stdin=f"{MEAL}\n\nwe,").out
    assert out == "2\n\n0\n"
    assert [s["phrases"][1]["label"] for s in objects(SUSHI, "-k2", stdin=MEAL)] == ["NP", "VP"]


@pytest.mark.parametrize("options", ["--json --tsv", "--json --all", "--raw --tagged", "--penn"])
def test_clashes(options):
    assert options.split()[0] in run("parse", *options.split(), status=2).err


@pytest.mark.parametrize(
    "options", [{}, {"fast": True}, {"paradigm": "earley"}, {"decode": "max-recall"}]
)
def test_confidence_is_the_posterior_under_any_search(options):
    expected = {("VP", 1, 5): 1, ("NP", 2, 5): 2 / 3, ("PP", 3, 5): 1}
    assert confidences(parsed(SUSHI, MEAL, **options)) == pytest.approx(expected, abs=1e-6)


@settings(max_examples=25)
@given(grammars())
def test_confidence_against_the_best_trees(grammar):
    parser = pcfg.load(grammar)
    (sentence,) = pcfg.parse_text(parser, "a b", raw=False)
    total, shares, covered = parser.log_probability("a b"), defaultdict(float), 0
    for tree, log_weight in parser.parses("a b", 300):
        covered += (share := math.exp(log_weight - total))
        spoken = [tag != "-NONE-" for _, tag in tree.tagged()]
        nodes = [(n.label, i, j) for n, i, j in tree.spans()[1:] if not n.is_preterminal]
        for phrase in {(label, sum(spoken[:i]), sum(spoken[:j])) for label, i, j in nodes}:
            shares[phrase] += share
    for phrase, confidence in confidences(sentence).items():
        if phrase[1] < phrase[2]:
            assert shares[phrase] - 1e-5 <= confidence <= shares[phrase] + 1 - covered + 1e-5


def test_a_cycle_counts_a_phrase_once():
    text = "S -> A [.5] | B [.5]\nA -> A [.6] | W W [.4]\nB -> W W [.25]\nW -> 'w' [1]"
    assert confidences(parsed(pcfg.read_grammar(text), "w w")) == {("A", 0, 2): 0.8}


def test_the_tree_is_debinarised_and_its_variants_pool():
    trees = ["(ROOT (S (NP (D a) (J b) (N c))))"] * 3 + ["(ROOT (X (NP (D a) (J b) (N c))))"]
    sentence = parsed(pcfg.induce(pcfg.binarise(map(pcfg.read_tree, trees), 1, 2)), "a b c")
    assert str(sentence.tree) == trees[0]
    assert confidences(sentence) == {("S", 0, 3): 0.75, ("NP", 0, 3): 1}


def test_empty_phrases_and_words_without_tags():
    sentence = parsed(pcfg.read_grammar("S -> 'a' E B\nE ->\nB -> 'b' 'c'"), " a b c")
    assert [token.tag for token in sentence.tokens] == [None] * 3
    assert sentence.phrases == [("E", "", (1, 1), 2, 2, None), ("B", "b c", (1, 3), 3, 6, 1)]


def test_without_posteriors_it_is_null():
    features = pcfg.read_grammar("S -> A[N=?n]\nA[N=sg] -> W W\nW -> 'w'")
    assert list(confidences(parsed(features, "w w")).values()) == [None]
    with pytest.warns(UserWarning, match="no confidence"):
        endless = parsed(pcfg.read_grammar("S -> A\nA -> A | W W\nW -> 'w'"), "w w")
    assert set(confidences(endless).values()) == {None}


def test_draw_marks_doubtful_phrases():
    line = run("parse", "--json", SUSHI, stdin=MEAL).out
    drawing = run("draw", stdin=line).out
    assert "NP?66%" in drawing and drawing.count("?") == 1
    assert pcfg.draw(parsed(SUSHI, MEAL)) + "\n" == drawing
    assert "?" not in run("draw", "--doubtful", "0.6", stdin=line).out
    assert '#b34700" font-weight="bold">NP?66%' in pcfg.draw(parsed(SUSHI, MEAL), "svg")
    assert "?" not in pcfg.draw(parsed(SUSHI, MEAL), "brackets")
    assert "parse --json" in run("draw", "--doubtful", "0.6", stdin="(S (N a))").err


def test_a_sentence_is_answered_at_once():
    child = terminal(f"cat | pcfg_tool parse --raw --json -q {SUSHI} | cat")
    child.sendline("we eat.")
    child.expect_exact('"text": "we eat."')
    child.close()


def test_a_huge_line_has_no_tokens():
    (found,) = objects(SUSHI, stdin="we  eat " * 20_000)
    assert not found["tokens"] and "40000 words" in found["error"]


def test_running_text_gets_one_warning():
    err = run("parse", stdin="It is .\nThe dog didn't bark, did it?\nNo, never.\n").err
    assert err.count("\n") == 1 and "stdin:2:" in err and "`tokenise`" in err
    assert "warning" not in run("parse", SUSHI, stdin="we eat .\n" * 20 + "we eat.\n").err
    with pytest.warns(UserWarning, match="'sushi.' .* `tokenise`"):
        list(pcfg.parse(pcfg.load(SUSHI), ["we eat sushi."]))


def test_the_warning_knows_the_grammar(tmp_path):
    run("induce", "g", stdin="(ROOT (Q ``) (V don't))", cwd=tmp_path)
    assert "warning" not in run("parse", "g", stdin="don't\n", cwd=tmp_path).err
    assert "--penn" in run("parse", "g", "--raw", stdin='"so"', cwd=tmp_path).err
