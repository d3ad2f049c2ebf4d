"""The kernels give what the rules give when they are applied plainly."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pcfg_tool as pcfg
from pcfg_tool.dependency import english, quick
from pcfg_tool.dependency.analysis_kernel import Analysis
from pcfg_tool.dependency.conllu import conllu_block
from pcfg_tool.dependency.convert import dependencies
from pcfg_tool.dependency.head_rules import TABLES, HeadRules
from pcfg_tool.dependency.heads import lexicalise
from pcfg_tool.dependency.phrases_kernel import Phrases
from pcfg_tool.dependency.steps import WORDS, Step
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.flat_kernel import flattened
from support import ROOT

RULES = [HeadRules.load(name) for name in TABLES]
RULES += [HeadRules(Source.of_text(f"attach universal\n* {side} *")) for side in ("left", "right")]
# These live as long as the tests, so that most answers come from memory.
QUICK = [(rules, quick.Converter(rules), quick.Lexicaliser(rules)) for rules in RULES]
TAGGED = """NN dog, NNS mice, NNP Kim, NNP Dr., NN today, VBZ is, VBD had, VBN seen, VB go,
    IN because, IN by, RB as, RB well, RB not, CC and, : ;, HYPH -, -NONE- *, EX there,
    POS 's, CD 5, WP who, -LRB- -LRB-, N cats, V a/é, NN##x## [, PRP it,
    TO to, IN of, JJ red, DT that"""
LEAVES = st.sampled_from([pcfg.read_tree(f"({pair})") for pair in [*TAGGED.split(","), ", ,"]])
LABELS = "ROOT S SQ SINV SBAR VP VP NP NP NP-SBJ PP PP ADJP-PRD ADVP QP UCP PRN X NP^<S> NP[a/b]"
TREES = st.recursive(
    LEAVES,
    lambda trees: st.builds(
        Tree,
        st.sampled_from(LABELS.split()),
        st.lists(trees | st.just("w"), min_size=1, max_size=6),
    ),
    max_leaves=25,
)


def check(tree, tables=QUICK):
    for rules, converter, lexicaliser in tables:
        (sentence,) = dependencies([tree], rules)
        assert converter.conllu(flattened(tree)) == conllu_block(sentence)
        heads = [] if sentence.is_noparse else [word.head for word in sentence.words]
        assert converter.governors(flattened(tree)) == heads
        assert lexicaliser.lexicalised(flattened(tree)).tree() == next(lexicalise([tree], rules))


@settings(max_examples=150)
@given(TREES)
def test_any_tree(tree):
    check(tree)


def test_real_trees_and_forgetting(monkeypatch):
    trees = list(pcfg.read_trees(ROOT / "data" / "sample.mrg"))
    for tree in trees:
        check(tree)
    monkeypatch.setattr(quick, "_MOST_VALUES", 0)
    for tree in [*trees[:5], pcfg.read_tree("(NOPARSE a)")]:
        check(tree)


def analysis_by(rule):
    phrases = Phrases(lambda label: (label, frozenset(), label, False), english.keyword, str)
    return Analysis(phrases, [Step(WORDS, rule)])


def test_a_rule_runs_once_for_each_set_of_answers():
    asked = []
    analysis = analysis_by(lambda word: asked.append(word.category))
    analysis.read(flattened(pcfg.read_tree("(S (A a) (B b) (A c) (X (B d)))")))
    assert asked == ["A", "B"]


def test_a_rule_that_looks_elsewhere_is_refused():
    questions = iter(["category", "functions"])
    analysis = analysis_by(lambda word: getattr(word, next(questions)))
    with pytest.raises(RuntimeError, match="depends on more than it asks"):
        analysis.read(flattened(pcfg.read_tree("(S (A a) (B b))")))
