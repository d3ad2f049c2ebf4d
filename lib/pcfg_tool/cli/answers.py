"""What `parse` prints for a line."""

import argparse
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from pcfg_tool.cli.long_lines import LONG, LongLine
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.parsers.base import NoParse, Parse, PastLimit
from pcfg_tool.trees.sentences import escape, looks_like_tree, noparse

if TYPE_CHECKING:
    from pcfg_tool.parsers.hints import Hints


class Answer(NamedTuple):
    """The output for a line, and why it has no tree."""

    number: int
    lines: Iterable[object]
    complaint: str = ""


def read_sentences(source: Source) -> Iterator[tuple[int, Sequence[str]]]:
    """Each line's number and words."""
    for number, line in sentence_lines(source):
        yield number, (tokens if len(line) < LONG else LongLine)(escape(line))


def sentence_lines(source: Source) -> Iterator[tuple[int, str]]:
    """Each line's number and text; InputError if the first is a tree."""
    is_first = True
    for number, line in enumerate(source.lines(), 1):
        if is_first and looks_like_tree(line):
            cause = "expected a sentence, but this is a tree; `pcfg_tool words` gives its sentence"
            raise InputError(cause, source.place(number))
        is_first = is_first and not line.strip()
        yield number, line


class Answerer:
    """Asks a parser what the options call for: trees, their number, or their total weight."""

    def __init__(self, parser: Any, args: argparse.Namespace) -> None:
        self._parser = parser
        self._args = args
        sys.set_int_max_str_digits(0)

    def answer(self, sentence: tuple[int, Sequence[str]]) -> Answer:
        """Any thread may call this."""
        number, words = sentence
        if not words:
            return Answer(number, [""])
        try:
            if len(words) > self._args.max_length:
                limit = f"the limit is {self._args.max_length}; --max-length changes that"
                raise PastLimit(f"the sentence has {len(words)} words, and {limit}")
            return Answer(number, self._lines(number, list(words)))
        except NoParse as reason:
            complaint = "; ".join(filter(None, [f"no parse: {reason}", self._hint(words, reason)]))
            return Answer(number, self._failure(number, words, reason), complaint)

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

    def _lines(self, number: int, words: list[str]) -> Iterable[object]:
        if self._args.probability:
            return [self._parser.log_total(words)]
        if self._args.count:
            return [self._parser.count(words)]
        if self._args.all:
            parses = self._parser.parses(words, None)
            return self._trees(number, chain([next(parses)], parses))
        return list(self._trees(number, self._parser.parses(words, self._args.kbest or 1)))

    def _failure(self, number: int, words: Sequence[str], reason: NoParse) -> Iterable[object]:
        if not (self._args.count or self._args.probability):
            words = words.stretches if isinstance(words, LongLine) else words
            return self._trees(number, [Parse(noparse(words), -math.inf)])
        if isinstance(reason, PastLimit):
            return [math.nan]  # not known, which 0 would hide
        return [0 if self._args.count else -math.inf]

    def _trees(self, number: int, parses: Iterable[Parse]) -> Iterator[str]:
        for rank, (tree, log_weight) in enumerate(parses, 1):
            yield f"{number}\t{rank}\t{log_weight}\t{tree}" if self._args.tsv else str(tree)
