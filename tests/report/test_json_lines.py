"""The kernel that writes the lines of `parse --json`, held to the plain version."""

from hypothesis import given, settings
from hypothesis import strategies as st

from pcfg_tool.report.phrases import json_line, located, located_line
from pcfg_tool.text.passages import Passage
from pcfg_tool.trees import Tree

ODD = '"\\\b\t\n\v\f\r\x00\x1f\x7f\x9f\xa0é\u07ff\u0800\u2028\u202f\u2066\ufffe\uffff😀 a'
TEXTS = st.text(ODD, max_size=8)
WORDS = st.sampled_from(["dogs", "*", "-LRB-", '"', "é\x01\\"])
LABELS = st.sampled_from(["NP", "NNS", "-NONE-", "S|<a>", "VP^<S>", 'é"'])
TREES = st.recursive(
    st.builds(Tree, LABELS, WORDS),
    lambda below: st.builds(Tree, LABELS, st.lists(below | WORDS, min_size=1, max_size=3)),
    max_leaves=8,
)
SHARES = st.floats(0, 1) | st.sampled_from(
    [0.0, 1.0, 1e-6, 9.9e-5, 1e-4, 0.5, 0.1234565, 0.9999996]
)


@settings(max_examples=40)
@given(TREES, st.booleans(), st.floats(), st.none() | TEXTS, st.data())
def test_the_same_bytes(tree, has_empties, log_weight, file, data):
    tree = Tree("ROOT", [tree, Tree("NN", "end")])
    leaves = [node for node in tree.nodes() if node == Tree("-NONE-", "*")]
    empties = len(leaves) if has_empties and "|" not in str(tree) else 0
    start = data.draw(st.integers(0, 10**10))
    text, spans = "", []
    for _ in range(len(tree.words()) - empties):
        typed = data.draw(TEXTS)
        spans.append((start + len(text), start + len(text + typed)))
        text += typed + " "
    passage = Passage(["w"] * len(spans), spans, text[:-1], start, 7)
    phrases = located(passage, tree, 0.0, None).phrases
    posteriors = {(phrase.label, *phrase.tokens): data.draw(SHARES) for phrase in phrases[1:]}
    for known in (None, posteriors):
        plain = json_line(located(passage, tree, log_weight, known), file)
        assert located_line(passage, tree, log_weight, known, file) == plain
