"""Score trees against gold ones by their brackets (PARSEVAL).

Every sentence counts. The root, punctuation (by the gold tags), empty elements and function tags
are left out, ADVP equals PRT, and an unparsed sentence loses its recall.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import add
from typing import NamedTuple

from pcfg_tool.report.pairing import check_words, pairs
from pcfg_tool.report.roots import OwnRoot, roots_over
from pcfg_tool.report.spans import Bracketing, Span, count_crossing
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import bare_label, bare_tag
from pcfg_tool.trees.sentences import EMPTY_TAG

PUNCTUATION = frozenset({",", ":", "``", "''", "."})


def percent(part: float, whole: float) -> float:
    """A share in hundredths; 0 of nothing."""
    return 100 * part / whole if whole else 0.0


class _Counts(NamedTuple):
    sentences: int = 0
    parsed: int = 0
    exact: int = 0
    gold_brackets: int = 0
    test_brackets: int = 0
    matched: int = 0
    matched_unlabelled: int = 0
    crossing: int = 0
    uncrossed: int = 0
    words: int = 0
    right_tags: int = 0


class Scores(_Counts):
    """Counts over some sentences. The properties are percentages, but for `average_crossing`."""

    # The means of each sentence's own F1. They are no fields, as programs unpack those.
    sentence_f1 = unlabelled_sentence_f1 = 0.0

    @property
    def precision(self) -> float:
        """The test brackets that are right."""
        return self._share(self.matched, self.test_brackets)

    @property
    def recall(self) -> float:
        """The gold brackets that were found."""
        return self._share(self.matched, self.gold_brackets)

    @property
    def f1(self) -> float:
        """The harmonic mean of precision and recall."""
        return self._share(2 * self.matched, self.gold_brackets + self.test_brackets)

    @property
    def unlabelled(self) -> "Scores":
        """The scores with a precision, recall and F1 that overlook labels."""
        scores = self._replace(matched=self.matched_unlabelled)
        scores.sentence_f1 = scores.unlabelled_sentence_f1 = self.unlabelled_sentence_f1
        return scores

    @property
    def exact_match(self) -> float:
        """The sentences with just the gold brackets."""
        return percent(self.exact, self.sentences)

    @property
    def average_crossing(self) -> float:
        """How many brackets of a parsed sentence cross a gold one."""
        return self.crossing / self.parsed if self.parsed else 0.0

    @property
    def no_crossing(self) -> float:
        """The parsed sentences in which none does."""
        return percent(self.uncrossed, self.parsed)

    @property
    def tagging_accuracy(self) -> float:
        """The words with the gold tag. Those of an unparsed sentence have none."""
        return percent(self.right_tags, self.words)

    @property
    def coverage(self) -> float:
        """The sentences that got a tree."""
        return percent(self.parsed, self.sentences)

    def _share(self, part: int, whole: int) -> float:
        # Trees too flat to have any bracket are right as long as they are there.
        return percent(part, whole) if self.gold_brackets + self.test_brackets else self.coverage


class Comparison(NamedTuple):
    """One sentence's scores, and the brackets behind them, which count the scored words alone."""

    words: list[str]  # with punctuation
    scored_places: list[int]  # of the words that are no punctuation
    scores: Scores
    gold: list[Span]
    test: list[Span]


class Total:
    """Adds up the scores of single sentences."""

    def __init__(self) -> None:
        self._counts = list(Scores())
        self._f1s = self._unlabelled_f1s = 0.0

    def add(self, sentence: Scores) -> None:
        """Count one more sentence."""
        self._counts = list(map(add, self._counts, sentence))
        self._f1s += sentence.f1
        self._unlabelled_f1s += sentence.unlabelled.f1

    def scores(self) -> Scores:
        """The scores of all the sentences together."""
        scores = Scores(*self._counts)
        scores.sentence_f1 = self._f1s / (scores.sentences or 1)
        scores.unlabelled_sentence_f1 = self._unlabelled_f1s / (scores.sentences or 1)
        return scores


def evaluate(gold_trees: Iterable[Tree], test_trees: Iterable[Tree]) -> Scores:
    """The scores of all sentences. Raises InputError at the first one whose words differ."""
    return total(sentence.scores for sentence in compare(gold_trees, test_trees))


def total(sentences: Iterable[Scores]) -> Scores:
    """The scores of several sentences together."""
    together = Total()
    for scores in sentences:
        together.add(scores)
    return together.scores()


def compare(gold_trees: Iterable[Tree], test_trees: Iterable[Tree]) -> Iterator[Comparison]:
    """Score sentence by sentence."""
    rows = ((number, [gold, test]) for number, gold, test in pairs(gold_trees, test_trees))
    for _, (comparison,) in compare_rows(rows):
        yield comparison


def compare_rows(
    rows: Iterable[tuple[int, Sequence[Tree]]],
) -> Iterator[tuple[int, list[Comparison]]]:
    """Score several systems: a row is a sentence's number, its gold tree and their trees."""
    rest, own_root = iter(rows), OwnRoot()
    waiting = []  # until it is known whether the treebank has a root label of its own
    for number, (gold, *tests) in rest:
        for test in tests:
            _check_pair(number, _spoken(gold), _spoken(test), test.is_noparse)
        waiting.append((number, [gold, *tests]))
        own_root.see(gold, tests)
        if not own_root.label:
            break
    for number, (gold, *tests) in chain(waiting, rest):
        yield number, [compare_pair(number, gold, test, own_root.label) for test in tests]


def compare_pair(number: int, gold_tree: Tree, test_tree: Tree, own_root: str = "") -> Comparison:
    """Score one sentence, whose number is for a message."""
    gold, test = _spoken(gold_tree, own_root), _spoken(test_tree, own_root)
    is_parsed = not test_tree.is_noparse
    _check_pair(number, gold, test, test_tree.is_noparse)
    words = gold.words
    is_scored = [tag not in PUNCTUATION for tag in gold.tags]
    gold = gold.keeping(is_scored)
    test = test.keeping(is_scored) if is_parsed else Bracketing([], [], [])
    wanted, found = labelled(gold.spans), labelled(test.spans)
    crossing = count_crossing(gold.spans, test.spans, len(gold.words))
    scores = Scores(
        sentences=1,
        parsed=int(is_parsed),
        exact=int(is_parsed and wanted == found),
        gold_brackets=len(gold.spans),
        test_brackets=len(test.spans),
        matched=(wanted & found).total(),
        matched_unlabelled=(_unlabelled(gold.spans) & _unlabelled(test.spans)).total(),
        crossing=crossing,
        uncrossed=int(is_parsed and not crossing),
        words=len(gold.words),
        right_tags=sum(map(str.__eq__, gold.tags, test.tags)),
    )
    places = [at for at, is_kept in enumerate(is_scored) if is_kept]
    return Comparison(words, places, scores, gold.spans, test.spans)


def scored_label(label: str) -> str:
    """A phrase's label as it is compared."""
    return "ADVP" if (bare := bare_label(label)) == "PRT" else bare


def _check_pair(number: int, gold: Bracketing, test: Bracketing, is_noparse: bool) -> None:
    if test.words or not is_noparse:
        check_words(number, gold.words, test.words)


def _spoken(tree: Tree, own_root: str = "") -> Bracketing:
    """Without roots, empty elements and the tags' morphology."""
    words, tags, spans = Bracketing.of(tree)
    spans = spans[: len(spans) - roots_over(tree, own_root)]
    return Bracketing(words, list(map(bare_tag, tags)), spans).keeping(
        [tag != EMPTY_TAG for tag in tags]
    )


def labelled(spans: list[Span]) -> Counter[Span]:
    """Some brackets as they are compared."""
    return Counter((scored_label(label), start, end) for label, start, end in spans)


def _unlabelled(spans: list[Span]) -> Counter[tuple[int, int]]:
    return Counter(span[1:] for span in spans)
