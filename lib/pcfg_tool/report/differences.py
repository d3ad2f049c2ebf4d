"""Where a sentence's analysis differs from the gold one, for someone who marks it."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.report.attachment import is_punctuation, is_right, word_pairs
from pcfg_tool.report.glyphs import padded, shown, visible, width
from pcfg_tool.report.scoring import Comparison, scored_label
from pcfg_tool.report.spans import Span
from pcfg_tool.trees.clean import bare_label


class Stretch(NamedTuple):
    """A phrase; or an arc, from its head to its dependent. `tokens` counts as a slice does."""

    label: str
    tokens: tuple[int, int]
    text: str


class Differences(NamedTuple):
    """What the gold analysis has and the other lacks, and what only the other has."""

    sentence: int
    text: str
    is_parsed: bool
    missing: list[Stretch]
    wrong: list[Stretch]

    def lines(self) -> Iterator[str]:
        """A heading and a line for each difference, in which words count from 1."""
        state = "" if self.is_parsed else " (no parse)"
        yield f"sentence {self.sentence}{state}: {shown(self.text)}"
        rows = [
            (kind, visible(label), f"{start + 1}-{end}" if end > start + 1 else str(end), text)
            for kind, stretches in (("missing", self.missing), ("wrong", self.wrong))
            for label, (start, end), text in stretches
        ]
        widths = [max(map(width, column)) for column in list(zip(*rows))[:3]]
        for *cells, text in rows:
            yield "  ".join(["", *map(padded, cells, widths), shown(text)])
        yield ""

    def record(self) -> dict[str, object]:
        """The fields for JSON."""
        lists = {
            name: [item._asdict() for item in getattr(self, name)] for name in ("missing", "wrong")
        }
        return {"sentence": self.sentence, "text": self.text, "parsed": self.is_parsed, **lists}


def of_phrases(number: int, sentence: Comparison) -> Differences | None:
    """The brackets that cost recall and those that cost precision; None if the tree is right."""
    if sentence.scores.exact:
        return None
    words, places = sentence.words, sentence.scored_places

    def unmatched(own: list[Span], others: list[Span]) -> list[Stretch]:
        free = Counter((scored_label(label), start, end) for label, start, end in others)
        left = []
        for label, start, end in own:
            free[key := (scored_label(label), start, end)] -= 1
            if free[key] < 0:
                first, last = places[start], places[end - 1] + 1
                left.append(Stretch(bare_label(label), (first, last), " ".join(words[first:last])))
        left.reverse()  # of two over the same words, the outer comes first
        return sorted(left, key=lambda phrase: (phrase.tokens[0], -phrase.tokens[1]))

    missing, wrong = (
        unmatched(sentence.gold, sentence.test),
        unmatched(sentence.test, sentence.gold),
    )
    return Differences(number, " ".join(words), bool(sentence.scores.parsed), missing, wrong)


def of_arcs(number: int, gold: Sentence, test: Sentence) -> Differences | None:
    """The arcs of the words whose head or relation is wrong; None if there is no such word."""
    heads = ["ROOT", *gold.forms]
    missing: list[Stretch] = []
    wrong: list[Stretch] = []
    for at, pair in enumerate(word_pairs(number, gold, test)):
        if not (is_punctuation(pair[0]) or is_right(*pair)):
            for arcs, word in zip([missing] if test.is_noparse else [missing, wrong], pair):
                arcs.append(
                    Stretch(word.relation, (at, at + 1), f"{heads[word.head]} -> {word.form}")
                )
    found = Differences(number, " ".join(gold.forms), not test.is_noparse, missing, wrong)
    return found if missing else None
