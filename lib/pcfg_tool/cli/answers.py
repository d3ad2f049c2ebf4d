"""What `parse` prints for a sentence."""

import argparse
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from pcfg_tool.grammar.conventions import show_weight
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.parsers.base import NoParse, Parse, PastLimit
from pcfg_tool.text.passages import Passage

if TYPE_CHECKING:
    from pcfg_tool.parsers.hints import Hints


class Answer(NamedTuple):
    """The output for a sentence, and why it has no tree."""

    lines: Iterable[object]
    complaint: str = ""
    is_bad: bool = False  # the line itself is at fault


class Answerer:
    """Asks a parser what the options call for: trees, their number, or their total weight."""

    def __init__(self, parser: Any, args: argparse.Namespace, files: GrammarFiles) -> None:
        self._parser = parser
        self._args = args
        self._log_base = files.conventions.log_base
        sys.set_int_max_str_digits(0)

    def answer(self, item: tuple[str, Passage]) -> Answer:
        """The answer for a file's name and a sentence of it. Any thread may call this."""
        _, sentence = item
        if self._args.bracketed and (fault := getattr(sentence.words, "fault", "")):
            return Answer(self._failure(*item, NoParse(fault)), fault, is_bad=True)
        if not sentence.words:
            return Answer(self._blank(*item))
        try:
            if (length := len(sentence.words)) > self._args.max_length:
                limit = f"the limit is {self._args.max_length}; --max-length changes that"
                raise PastLimit(f"the sentence has {length} words, and {limit}")
            return Answer(self._lines(*item))
        except NoParse as reason:
            hint = self._hint(sentence.words, reason)
            complaint = "; ".join(filter(None, [f"no parse: {reason}", hint]))
            return Answer(self._failure(*item, reason), complaint)

    def _hint(self, words: Sequence[str], reason: NoParse) -> str:
        args = self._args
        is_wanted = not (args.quiet or args.threshold_beam or args.rank_beam)
        if is_wanted and not isinstance(reason, PastLimit) and self._hints:
            return self._hints.hint(words)
        return ""

    @cached_property
    def _hints(self) -> "Hints | None":
        from pcfg_tool.parsers.hints import Hints

        workspace = getattr(self._parser, "workspace", None)
        return Hints(workspace) if workspace else None

    def _blank(self, file: str, sentence: Passage) -> Iterable[object]:
        return [""]

    def _lines(self, file: str, sentence: Passage) -> Iterable[object]:
        number, words = sentence.line, sentence.words
        if self._args.probability:
            return [self._weight(self._parser.log_total(words))]
        if self._args.count:
            return [self._parser.count(words)]
        if self._args.all:
            parses = self._parser.parses(words, None)
            return self._trees(number, chain([next(parses)], parses))
        return list(self._trees(number, self._parser.parses(words, self._args.kbest or 1)))

    def _failure(self, file: str, sentence: Passage, reason: NoParse) -> Iterable[object]:
        if not (self._args.count or self._args.probability):
            return list(self._trees(sentence.line, [Parse(sentence.noparse(), -math.inf)]))
        if isinstance(reason, PastLimit):
            return [math.nan]  # not known, which 0 would hide
        return [0 if self._args.count else self._weight(-math.inf)]

    def _trees(self, number: int, parses: Iterable[Parse]) -> Iterator[str]:
        for rank, (tree, log_weight) in enumerate(parses, 1):
            yield (
                f"{number}\t{rank}\t{self._weight(log_weight)}\t{tree}"
                if self._args.tsv
                else str(tree)
            )

    def _weight(self, log_weight: float) -> str:
        return show_weight(log_weight, self._log_base, self._args.linear)
