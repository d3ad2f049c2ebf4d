"""Load a grammar or a model, and parse with it."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, cast

from pcfg_tool.api.stages import Path
from pcfg_tool.files.source import tokens
from pcfg_tool.grammar.formats.loading import GrammarFiles, HeldGrammar
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers import base
from pcfg_tool.parsers.base import MAX_LENGTH, NoParse, Parse, PastLimit
from pcfg_tool.parsers.build import build
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import escape, noparse

Sentence = str | Sequence[str]


class Parser:
    """What `load` gives. Several threads may use one at once."""

    def __init__(self, inner: base.Parser, max_length: int) -> None:
        self._inner = inner
        self._max_length = max_length

    def parses(self, sentence: Sentence, count: int = 1) -> list[Parse]:
        """Up to `count` trees with their log weights, best first; NoParse if there is none."""
        words = _words(sentence)
        if count < 1:
            raise ValueError(f"count must be at least 1, not {count}")
        if not words:
            raise NoParse("the sentence is empty")
        if len(words) > self._max_length:
            raise PastLimit(f"the sentence has {len(words)} words, over {self._max_length}")
        return list(self._inner.parses(words, count))


def load(
    grammar: Grammar | Path | None = None,
    lexicon: Path | None = None,
    *,
    start: str | None = None,
    unknown: Literal["unk", "smooth"] | None = None,
    fast: bool = False,
    max_length: int = MAX_LENGTH,
) -> Parser:
    """A parser for a grammar, for the files that `pcfg_tool parse` takes, or else for English."""
    if unknown not in (None, "unk", "smooth"):
        raise ValueError(f"unknown must be 'unk', 'smooth' or None, not {unknown!r}")
    if isinstance(grammar, Grammar):
        files: GrammarFiles = HeldGrammar(grammar)
    else:
        files = GrammarFiles([os.fspath(path) for path in (grammar, lexicon) if path is not None])
    options = ParseOptions(start=start, unknown=unknown, fast=fast)
    if files.is_model:
        options = options._replace(start=None)
    elif files.is_notation and not isinstance(files.written, Grammar):
        options = options._replace(unknown=None, fast=False)
    return Parser(cast(base.Parser, build(files, options)), max_length)


def parse(parser: Parser, sentences: Iterable[Sentence], jobs: int = 1) -> Iterator[Tree]:
    """Each sentence's best tree or NOPARSE, in order, from `jobs` threads."""
    if isinstance(sentences, str):
        raise TypeError("expected sentences, but this is one string; put it in a list")
    if jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")

    def best(sentence: Sentence) -> Tree:
        try:
            return parser.parses(sentence)[0].tree
        except NoParse:
            return noparse(_words(sentence))

    return ordered_map(best, sentences, jobs)


def _words(sentence: Sentence) -> list[str]:
    return tokens(escape(sentence if isinstance(sentence, str) else " ".join(sentence)))
