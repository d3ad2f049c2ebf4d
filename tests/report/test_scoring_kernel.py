"""The kernel that scores flat trees, held to the plain versions on random pairs."""

import random
from collections import Counter

import pytest

from pcfg_tool.files.source import Source
from pcfg_tool.report import evalb, scoring
from pcfg_tool.report.evalb_parameters import Parameters
from pcfg_tool.report.scoring_kernel import closed_lines
from pcfg_tool.trees import Tree
from pcfg_tool.trees.flat_kernel import flattened

PHRASES = [
    "NP",
    "NP-SBJ",
    "NP=2",
    "VP",
    "ADVP",
    "PRT",
    "ROOT",
    "TOP",
    "OWN",
    "A-VERY-LONG-LABEL",
    "é",
    "e\u0301",
]
TAGS = ["N", "N", "V", "V##a=b##", ",", ".", "PRT", "ADVP"]
PARAMETERS = [
    "LABELED 0\nCUTOFF_LEN 3\nDELETE_LABEL -NONE-",
    "DELETE_LABEL -NONE-\nEQ_LABEL NP VP\nEQ_LABEL VP ADVP\nEQ_LABEL N V\n"
    "DELETE_LABEL_FOR_LENGTH ,",
    "DELETE_LABEL -NONE-\nDELETE_LABEL TOP\nEQ_LABEL TOP OWN\nDELETE_LABEL",
]


def random_tree(chance, words):
    def over(parts):
        if len(parts) == 1 and chance.random() < 0.6:
            return parts[0]
        gaps = range(1, len(parts))
        cuts = sorted(chance.sample(gaps, min(chance.randrange(3), len(gaps))))
        below = [over(parts[i:j]) for i, j in zip([0, *cuts], [*cuts, len(parts)])]
        return Tree(chance.choice(PHRASES), below)

    leaves = [word if chance.random() < 0.05 else Tree(chance.choice(TAGS), word) for word in words]
    for _ in range(chance.randrange(3) or not words):
        leaves.insert(chance.randint(0, len(leaves)), Tree("-NONE-", "*"))
    tree = over(leaves)
    return Tree("ROOT", [tree]) if isinstance(tree, str) or chance.random() < 0.5 else tree


@pytest.fixture(scope="module")
def pairs():
    chance, found = random.Random(1), []
    for _ in range(600):
        words = chance.choices(
            ["a", "b", "[", "a-rather-long-word-indeed"],
            k=chance.choice([0, 1, 2, 4, 8, 8, 32, 41]),
        )
        gold = random_tree(chance, words)
        respelled = [word.replace("[", "-LSB-") for word in words]
        tests = [gold, Tree("NOPARSE", words), Tree("NOPARSE", []), random_tree(chance, respelled)]
        found.append((gold, chance.choice(tests + [random_tree(chance, words)] * 6)))
    return found


@pytest.mark.parametrize("own_root", ["", "OWN"])
def test_the_default_scores(pairs, own_root):
    total, plain = scoring.Total(own_root, keeps_fractions=True), []
    for gold, test in pairs:
        total.add(1, flattened(gold), flattened(test))
        plain.append(scoring.compare_pair(1, gold, test, own_root))
        assert total._scorer.latest()[:-1] == list(plain[-1].scores), (gold, test)
    for is_short in (False, True):
        each = [one.scores for one in plain if len(one.words) <= 40 or not is_short]
        scores = total.scores(is_short)
        assert list(scores) == list(map(sum, zip(*each)))
        assert scores.sentence_f1 == pytest.approx(sum(one.f1 for one in each) / len(each))
    assert total.by_label()[1] == Counter(
        scoring.scored_label(span[0]) for one in plain for span in one.test
    )
    assert [counts.total() for counts in total.by_label()] == list(total.scores()[3:6])
    assert (
        sum(own.total() for own in total._by_label) < total.scores().gold_brackets / 2
    )  # most were quick


@pytest.mark.parametrize("text", [None, *PARAMETERS])
def test_evalbs_report(pairs, text, monkeypatch):
    parameters = (
        Parameters.read(Source.of_text(f"MAX_ERROR 999\n{text}"))
        if text
        else Parameters.customary()
    )
    rows = [(number, list(map(flattened, pair))) for number, pair in enumerate(pairs, 9900)]
    scorer = evalb.quick_scorer(parameters)
    assert sum(scorer.compare(*trees) for _, trees in rows) > 150
    quick = list(evalb.report(rows, parameters, lambda _: None))

    class Declining:
        sums = evalb.quick_scorer(parameters).sums

        def compare(self, *_trees):
            return False

    monkeypatch.setattr(evalb, "quick_scorer", lambda _: Declining())
    assert quick == list(evalb.report(rows, parameters, lambda _: None))


@pytest.mark.parametrize(
    ("block", "lines"),
    [
        (b"(A (B c))\n(())", 2),
        (b"(A b)\n", 1),
        (b"(A b) (C d)\n", -1),
        (b"(A (B c)\n(D e))\n", -1),
        (b"(A b)\n\n", -1),
        (b"2 (A b)", -1),
    ],
)
def test_lines_that_are_one_tree_each(block, lines):
    assert closed_lines(block) == lines
