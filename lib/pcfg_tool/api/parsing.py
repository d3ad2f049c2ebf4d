"""Load a grammar or a model, and parse with it."""

import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from pcfg_tool.api.arguments import (
    Path,
    Sentence,
    Unknown,
    check_choice,
    check_least,
)
from pcfg_tool.api.grammars import AnyGrammar, LogBase, opened
from pcfg_tool.api.sentences import all_sentences, words_of
from pcfg_tool.errors import InputError, OptionError, option
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.conventions import USUAL, Conventions, rebased
from pcfg_tool.grammar.formats.loading import GrammarFiles, HeldGrammar
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.advice import TokenAdvice
from pcfg_tool.parsers.base import MAX_MEMORY, NoParse, Parse, PastLimit
from pcfg_tool.parsers.bracketed import BracketedWords
from pcfg_tool.parsers.build import build, length_limit, no_start_for_model
from pcfg_tool.parsers.confidence import Weighing, weighing
from pcfg_tool.parsers.options import DECODERS, PARADIGMS, ParseOptions, paradigm_named
from pcfg_tool.parsers.steps import step_limit
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.report.drawing.steps_file import StepsFile
from pcfg_tool.report.phrases import ParsedSentence, located, unparsed
from pcfg_tool.text.passages import Passage
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import escape, noparse
from pcfg_tool.trees.unknown import STAND_INS


class Parser:
    """What `load` gives. Threads may share one, and its pickle holds the whole grammar or model."""

    def __init__(
        self, files: GrammarFiles, options: ParseOptions, outside: tuple[bytes, str] | None
    ) -> None:
        self._files, self._options = files, options
        self._outside = outside  # the content and name of A*'s file, as a source is read only once
        self._inner = self._built()
        self._advising = threading.Lock()
        self._advice = TokenAdvice(self._inner, options, files)

    def parses(self, sentence: Sentence, count: int = 1) -> list[Parse]:
        """Up to `count` trees with their log weights, best first; NoParse if there is none."""
        check_least(1, count=count)
        words, parses = self._checked(sentence), []
        try:
            parses = list(self._inner.parses(words, count))
        finally:
            self._advise(words, bool(parses))
        return [Parse(tree, self._rebased(log_weight)) for tree, log_weight in parses]

    def count(self, sentence: Sentence) -> int | float:
        """The number of trees, which may be 0 or infinite."""
        return self._sum(self._counter.count, sentence, 0)

    def log_probability(self, sentence: Sentence) -> float:
        """The logarithm of all trees' total weight: -inf if there is no tree."""
        return self._rebased(self._sum(self._sums.log_total, sentence, -math.inf))

    def __reduce__(self) -> tuple[object, ...]:
        stored = self._files.stored
        held = bytes(stored.content) if stored else self._files.written
        made = held, self._options, self._outside, self._files.conventions
        return _unpickled, (*made, self._advice.is_english)

    @cached_property
    def _counter(self) -> Any:
        if self._files.is_model:
            raise OptionError("count() needs a grammar, and this is a trained model")
        return self._built(count=True, decode=None) if self._options.decode else self._inner

    @cached_property
    def _sums(self) -> Any:
        if self._files.is_model or _has_features(self._files):
            found = "is a trained model" if self._files.is_model else "has features, and no weights"
            raise OptionError(f"log_probability() needs a plain grammar, and this one {found}")
        return self._built(probability=True, decode=None)

    @cached_property
    def _weigh(self) -> Weighing:
        return weighing(self._inner, self._options, self._files.is_model)

    def _located(self, sentence: Passage, is_raw: bool) -> ParsedSentence:
        text = sentence.text if is_raw else ""
        try:
            (best,), posteriors = self._weigh(self._within_limit(sentence.words), 1)
        except InputError as error:
            raise InputError(error.cause, error.place or f"text:{sentence.line}") from None
        except NoParse as reason:
            self._advise(sentence.words, False, text)
            return unparsed(sentence, str(reason))
        self._advise(sentence.words, True, text)
        return located(sentence, best.tree, self._rebased(best.log_weight), posteriors)

    def _advise(self, words: Sequence[str], is_parsed: bool, raw: str = "") -> None:
        with self._advising:
            advice = self._advice.about(words, is_parsed, raw)
        if advice:
            self._options.warn(advice)

    def _rebased(self, log_weight: float) -> float:
        return rebased(log_weight, self._files.conventions.log_base)

    def _built(self, **changes: Any) -> Any:
        astar = Source.of_bytes(*self._outside) if self._outside else None
        return build(self._files, self._options._replace(astar=astar, **changes))

    def _sum(
        self, method: Callable[[Sequence[str]], float], sentence: Sentence, zero: float
    ) -> float:
        try:
            return method(self._checked(sentence))
        except PastLimit:
            raise  # the answer is not known, which a zero would hide
        except NoParse:
            return zero

    def _words(self, sentence: Sentence) -> list[str]:
        words = list(map(escape, words_of(sentence, self._files.conventions)))
        return BracketedWords(words) if self._options.bracketed else words

    def _checked(self, sentence: Sentence) -> Sequence[str]:
        return self._within_limit(self._words(sentence))

    def _within_limit(self, words: Sequence[str]) -> Sequence[str]:
        if fault := getattr(words, "fault", ""):
            raise InputError(fault)
        most = self._options.max_length
        if not words:
            raise NoParse("the sentence is empty")
        if len(words) > most:
            advice = f"{option('max_length')} changes that"
            raise PastLimit(f"the sentence has {len(words)} words, over {most}; {advice}")
        return words


def _unpickled(
    held: Any,
    options: ParseOptions,
    outside: tuple[bytes, str] | None,
    conventions: Conventions = USUAL,
    is_english: bool = False,
) -> Parser:
    parser = Parser(HeldGrammar(held, conventions), options, outside)
    parser._advice.is_english = is_english  # which only its file's name told
    return parser


def load(
    grammar: AnyGrammar | None = None,
    lexicon: Path | None = None,
    *,
    start: str | None = None,
    unknown: Unknown = None,
    tagged: bool = False,
    bracketed: bool = False,
    functions: bool = False,
    ignore_case: bool = False,
    characters: bool = False,
    log_weights: LogBase = None,
    encoder: Path | None = None,
    paradigm: str | None = None,
    astar: Path | None = None,
    threshold_beam: float = 0.0,
    rank_beam: int = 0,
    fast: bool = False,
    decode: str | None = None,
    max_length: int | None = None,
    max_memory: int = MAX_MEMORY,
    max_steps: int | None = None,
    trace: bool | Callable[[str], None] = False,
    trace_to: Path | None = None,
    textbook: bool = False,
) -> Parser:
    """A parser for a grammar or model, for the files that `pcfg_tool parse` takes, or for English.

    The keywords are the options of that command.
    """
    options = ParseOptions(
        start=start,
        unknown=unknown,
        tagged=tagged,
        bracketed=bracketed,
        functions=functions,
        ignore_case=ignore_case,
        encoder=None if encoder is None else os.fspath(encoder),
        paradigm=paradigm_named(paradigm) if isinstance(paradigm, str) else paradigm,
        threshold_beam=threshold_beam,
        rank_beam=rank_beam,
        fast=fast,
        decode=decode,
        max_memory=max_memory,
        max_steps=step_limit(max_steps, textbook),
        trace=print if trace is True else trace or None,
        trace_to=None if trace_to is None else StepsFile(os.fspath(trace_to)),
        textbook=textbook,
    )
    _check_values(options)
    if characters:
        options.refuse(option("characters", True), "tagged", "bracketed")
    files = opened(grammar, lexicon, log_weights=log_weights, characters=characters, tagged=tagged)
    options = options._replace(max_length=length_limit(files, max_length))
    # Programs rely on these being passed over, where the command refuses them.
    if files.is_model:
        if start:
            options.warn(f"{no_start_for_model()}; it is passed over")
        options = options._replace(start=None)
    elif _has_features(files):
        options = options._replace(unknown=None, fast=False)
    outside = None if astar is None else (Source(astar).content(), os.fspath(astar))
    return Parser(files, options, outside)


def _check_values(options: ParseOptions) -> None:
    check_choice("unknown", options.unknown, STAND_INS)
    check_choice("paradigm", options.paradigm, (*PARADIGMS, None))
    check_choice("decode", options.decode, (*DECODERS, None))
    check_least(0, rank_beam=options.rank_beam)
    check_least(1, max_memory=options.max_memory, max_steps=options.max_steps)
    if not 0 <= options.threshold_beam <= 1:
        raise OptionError(f"threshold_beam must be from 0 to 1, not {options.threshold_beam}")


def _has_features(files: GrammarFiles) -> bool:
    return files.is_notation and not isinstance(files.written, Grammar)


def parse(parser: Parser, sentences: Iterable[Sentence], jobs: int = 1) -> Iterator[Tree]:
    """Each sentence's best tree or NOPARSE, in order, from `jobs` threads."""
    check_least(1, jobs=jobs)

    def best(sentence: Sentence) -> Tree:
        try:
            return parser.parses(sentence)[0].tree
        except NoParse:
            return noparse(parser._words(sentence))

    return ordered_map(best, all_sentences(sentences), jobs)
