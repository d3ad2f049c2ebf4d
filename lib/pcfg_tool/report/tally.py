"""Add up one system's scores sentence by sentence, for trees or for dependencies."""

from collections import Counter
from operator import add

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.report.attachment import (
    Attachment,
    attachment,
    is_punctuation,
    is_right,
    word_pairs,
)
from pcfg_tool.report.scoring import SHORT_SENTENCE, Total, percent

Figures = dict[str, float]


class Tally:
    """What both kinds share: counts by label, and each sentence's part in the headline figure."""

    headline: str
    # The figures are given twice. This is the key of the second set, and the titles of both.
    second: str
    titles: tuple[str, str]

    def __init__(self) -> None:
        self.fractions: list[tuple[int, int]] = []
        self._gold: Counter[str] = Counter()
        self._test: Counter[str] = Counter()
        self._matched: Counter[str] = Counter()

    def by_label(self) -> dict[str, Figures]:
        """Each label's figures, those with the most errors first."""
        errors = {
            label: self._gold[label] + self._test[label] - 2 * self._matched[label]
            for label in sorted(self._gold | self._test)
        }
        return {label: self._of(label) for label in sorted(errors, key=lambda x: -errors[x])}

    def _of(self, label: str) -> Figures:
        gold, test, matched = self._gold[label], self._test[label], self._matched[label]
        return {
            "gold": gold,
            "test": test,
            "missed": gold - matched,
            "wrong": test - matched,
            "precision": percent(matched, test),
            "recall": percent(matched, gold),
            "f1": percent(2 * matched, gold + test),
        }


class BracketTally(Tally):
    """For trees."""

    headline = "f1"
    second = f"up_to_{SHORT_SENTENCE}_words"
    titles = ("all", f"up to {SHORT_SENTENCE} words")

    def __init__(self, total: Total) -> None:
        super().__init__()
        self._total, self.fractions = total, total.fractions
        self._gold, self._test, self._matched = total.by_label()

    def figures(self) -> list[Figures]:
        """For all sentences, and for the short ones."""
        brackets = "precision recall f1"
        rest = "exact_match average_crossing no_crossing tagging_accuracy coverage"
        rest += " sentence_f1 unlabelled_sentence_f1"
        return [
            _named(scores, f"sentences {brackets}")
            | _named(scores.unlabelled, brackets, "unlabelled_")
            | _named(scores, rest)
            for scores in (self._total.scores(), self._total.scores(is_short=True))
        ]


class AttachmentTally(Tally):
    """For dependencies."""

    headline = "las"
    second = "with_punctuation"
    titles = ("no punctuation", "with punctuation")

    def __init__(self) -> None:
        super().__init__()
        self._bare = self._all = Attachment()

    def add(self, number: int, gold: Sentence, test: Sentence) -> None:
        """Score one more sentence."""
        pairs = word_pairs(number, gold, test)
        bare = [pair for pair in pairs if not is_punctuation(pair[0])]
        scores = attachment(bare, not test.is_noparse)
        self._bare = Attachment(*map(add, self._bare, scores))
        self._all = Attachment(*map(add, self._all, attachment(pairs, not test.is_noparse)))
        self.fractions.append((scores.right_arcs, scores.words))
        self._gold.update(wanted.main_type for wanted, _ in bare)
        self._test.update(found.main_type for _, found in bare if not test.is_noparse)
        self._matched.update(pair[0].main_type for pair in bare if is_right(*pair))

    def figures(self) -> list[Figures]:
        """Without punctuation, and with it."""
        names = "sentences words uas las exact_match tagging_accuracy coverage"
        return [_named(scores, names) for scores in (self._bare, self._all)]


def _named(scores: object, names: str, prefix: str = "") -> Figures:
    return {prefix + name: getattr(scores, name) for name in names.split()}
