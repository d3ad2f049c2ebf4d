"""Score dependencies against gold ones: unlabelled and labelled attachment.

A relation is right if its main type is, so `obl:agent` equals `obl`. Every sentence counts, and no
word of an unparsed one is right.
"""

from collections.abc import Iterable
from typing import NamedTuple

from pcfg_tool.dependency.conllu import Sentence, Word
from pcfg_tool.report.pairing import check_words
from pcfg_tool.report.scoring import PUNCTUATION, percent

_UNPARSED = Word("", "", "", -1, "")


class Attachment(NamedTuple):
    """Counts over some sentences. The properties are percentages."""

    sentences: int = 0
    parsed: int = 0
    exact: int = 0
    words: int = 0
    right_heads: int = 0
    right_arcs: int = 0
    right_tags: int = 0

    @property
    def uas(self) -> float:
        """The words with the gold head."""
        return percent(self.right_heads, self.words)

    @property
    def las(self) -> float:
        """The words with the gold head and relation."""
        return percent(self.right_arcs, self.words)

    @property
    def exact_match(self) -> float:
        """The sentences in which all words have both."""
        return percent(self.exact, self.sentences)

    @property
    def tagging_accuracy(self) -> float:
        """The words with the gold universal tag."""
        return percent(self.right_tags, self.words)

    @property
    def coverage(self) -> float:
        """The sentences that got a parse."""
        return percent(self.parsed, self.sentences)


def word_pairs(number: int, gold: Sentence, test: Sentence) -> list[tuple[Word, Word]]:
    """Each gold word with its counterpart. The sentence's number is for a message."""
    if not (test.is_noparse and test.forms == ["_"]):
        check_words(number, gold.forms, test.forms)
    return list(zip(gold.words, [_UNPARSED] * len(gold.words) if test.is_noparse else test.words))


def is_punctuation(word: Word) -> bool:
    """By the universal tag, or by the other where a file has none."""
    return word.upos == "PUNCT" or (word.upos == "_" and word.xpos in PUNCTUATION)


def is_right(gold: Word, test: Word) -> bool:
    """Whether head and relation agree."""
    return gold.head == test.head and gold.main_type == test.main_type


def attachment(pairs: Iterable[tuple[Word, Word]], is_parsed: bool) -> Attachment:
    """The scores of one sentence over some of its words."""
    pairs = list(pairs)
    right_arcs = sum(is_right(gold, test) for gold, test in pairs)
    return Attachment(
        sentences=1,
        parsed=int(is_parsed),
        exact=int(is_parsed and right_arcs == len(pairs)),
        words=len(pairs),
        right_heads=sum(gold.head == test.head for gold, test in pairs),
        right_arcs=right_arcs,
        right_tags=sum(gold.upos == test.upos for gold, test in pairs),
    )
