"""Score trees against gold ones by their brackets (PARSEVAL).

Every sentence counts. The root, punctuation (by the gold tags), empty elements and function tags
are left out, ADVP equals PRT, and an unparsed sentence loses its recall.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from pcfg_tool.report import scoring_kernel as kernel
from pcfg_tool.report.pairing import check_words, pairs
from pcfg_tool.report.roots import OwnRoot, roots_over
from pcfg_tool.report.spans import Bracketing, Span, count_crossing
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS, bare_label, bare_tag
from pcfg_tool.trees.flat_kernel import FlatTree, flattened
from pcfg_tool.trees.sentences import EMPTY_TAG

SHORT_SENTENCE = 40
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


Row = tuple[int, Sequence[FlatTree]]  # a sentence's number; its gold tree and each system's
Show = Callable[[int, Comparison], None]


class Total:
    """One system's scores so far. The kernel takes the usual pairs, and `compare_pair` the rest.

    `fractions` has each sentence's part in the F1, if they are kept.
    """

    def __init__(self, own_root: str = "", keeps_fractions: bool = False) -> None:
        self.fractions: list[tuple[int, int]] = []
        self._own_root, self._keeps_fractions = own_root, keeps_fractions
        self._numbers: dict[str, int] = {}
        self._scorer = kernel.Scorer(partial(_described, self._numbers, own_root), SHORT_SENTENCE)
        self._by_label: list[Counter[str]] = [Counter(), Counter(), Counter()]

    def add(self, number: int, gold: FlatTree, test: FlatTree) -> None:
        """Score one more sentence, whose number is for a message."""
        if not self._scorer.compare(gold, test):
            sentence = compare_pair(number, gold.tree(), test.tree(), self._own_root)
            self._scorer.add(len(sentence.words), sentence.scores)
            wanted, found = _labelled(sentence.gold), _labelled(sentence.test)
            for counts, brackets in zip(self._by_label, (wanted, found, wanted & found)):
                counts.update(label for label, _, _ in brackets.elements())
        if self._keeps_fractions:
            scores = Scores(*self._scorer.latest()[:-1])
            self.fractions.append((2 * scores.matched, scores.gold_brackets + scores.test_brackets))

    def scores(self, is_short: bool = False) -> Scores:
        """The scores of all the sentences together, or of the short ones."""
        counts, *f1s = self._scorer.sums(is_short)
        scores = Scores(*counts[:-1])
        scores.sentence_f1, scores.unlabelled_sentence_f1 = (f1 / (counts[0] or 1) for f1 in f1s)
        return scores

    def by_label(self) -> list[Counter[str]]:
        """The gold, the test and the matched brackets with each label."""
        quick = {label: self._scorer.of_label(number) for label, number in self._numbers.items()}
        return [
            plain + Counter({label: counts[at] for label, counts in quick.items()})
            for at, plain in enumerate(self._by_label)
        ]


def _described(numbers: dict[str, int], own_root: str, label: str) -> tuple[int, int, int]:
    phrase, tag = scored_label(label), bare_tag(label)
    flags = kernel.ROOT * (label in ROOT_LABELS or label == own_root)
    flags |= (kernel.SILENT | kernel.NO_LENGTH) * (tag == EMPTY_TAG)
    flags |= kernel.MARK * (tag in PUNCTUATION)
    return numbers.setdefault(phrase, len(numbers)), numbers.setdefault(tag, len(numbers)), flags


def evaluate(
    gold_trees: Iterable[Tree], test_trees: Iterable[Tree], show: Show | None = None
) -> Scores:
    """The scores of all sentences. Raises InputError at the first one whose words differ."""
    rows = (
        (number, list(map(flattened, trees))) for number, *trees in pairs(gold_trees, test_trees)
    )
    return totals(rows, 1, show)[0].scores()


def totals(rows: Iterable[Row], systems: int, show: Show | None = None) -> list[Total]:
    """Score several systems. `show` gets each sentence's number and the first one's Comparison.

    While the treebank may have a root label of its own, each sentence is scored both ways.
    """
    rest, own_root = iter(rows), OwnRoot()
    usual = [Total(keeps_fractions=systems > 1) for _ in range(systems)]
    rooted: list[Total] = []
    unshown: list[Row] = []
    for number, (gold, *tests) in rest:
        own_root.see(gold, tests)
        if own_root.label and not rooted:
            rooted = [Total(own_root.label, keeps_fractions=systems > 1) for _ in tests]
        for total, test in zip(usual + rooted, tests * 2):
            total.add(number, gold, test)
        if show:
            unshown.append((number, [gold, *tests]))
        if not own_root.label:
            break
    for number, trees in unshown:
        assert show
        show(number, compare_pair(number, trees[0].tree(), trees[1].tree(), own_root.label))
    places = list(enumerate(usual, 1))
    for number, trees in rest:
        for at, total in places:
            total.add(number, trees[0], trees[at])
        if show:
            show(number, compare_pair(number, trees[0].tree(), trees[1].tree()))
    return rooted if own_root.label else usual


def compare_pair(number: int, gold_tree: Tree, test_tree: Tree, own_root: str = "") -> Comparison:
    """Score one sentence, whose number is for a message."""
    gold, test = _spoken(gold_tree, own_root), _spoken(test_tree, own_root)
    is_parsed = not test_tree.is_noparse
    _check_pair(number, gold, test, test_tree.is_noparse)
    words = gold.words
    is_scored = [tag not in PUNCTUATION for tag in gold.tags]
    gold = gold.keeping(is_scored)
    test = test.keeping(is_scored) if is_parsed else Bracketing([], [], [])
    wanted, found = _labelled(gold.spans), _labelled(test.spans)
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


def _labelled(spans: list[Span]) -> Counter[Span]:
    return Counter((scored_label(label), start, end) for label, start, end in spans)


def _unlabelled(spans: list[Span]) -> Counter[tuple[int, int]]:
    return Counter(span[1:] for span in spans)
