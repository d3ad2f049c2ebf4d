"""Load a grammar or a model, and parse with it."""

import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from pcfg_tool.api.stages import Path
from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import tokens
from pcfg_tool.grammar.features.notation import read_category
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.tables import Tables
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers import base
from pcfg_tool.parsers.base import MAX_LENGTH, NoParse, Parse, PastLimit
from pcfg_tool.parsers.chart.cyk import Cyk
from pcfg_tool.parsers.chart.fast import widening_searches
from pcfg_tool.parsers.chart.parser import ChartParser
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.parsers.features.parser import FeatureParser
from pcfg_tool.parsers.latent.parser import LatentParser
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import escape, noparse
from pcfg_tool.trees.unknown import StandIn, plain_unk, signature

Sentence = str | Sequence[str]
_STAND_INS: dict[str | None, StandIn | None] = {None: None, "unk": plain_unk, "smooth": signature}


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
    if unknown not in _STAND_INS:
        raise ValueError(f"unknown must be 'unk', 'smooth' or None, not {unknown!r}")
    if isinstance(grammar, Grammar):
        return Parser(_chart_parser(tabulate(grammar), start, unknown, fast), max_length)
    paths = [bundled("english.model") if grammar is None else grammar, lexicon]
    files = GrammarFiles([os.fspath(path) for path in paths if path is not None])
    if files.stored and files.is_model:
        return Parser(LatentParser.of_stored(files.stored), max_length)
    if files.is_notation and not isinstance(files.written, Grammar):
        written = files.written._replace(start=read_category(start)) if start else files.written
        return Parser(FeatureParser(written), max_length)
    return Parser(_chart_parser(files.tables, start, unknown, fast), max_length)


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


def _chart_parser(
    tables: Tables, start: str | None, unknown: str | None, fast: bool
) -> base.Parser:
    grammar = Prepared(tables, start)
    searches = widening_searches(grammar) if fast else [Cyk(grammar, whole=True)]
    return ChartParser(Workspace(grammar, _STAND_INS[unknown]), searches)


def _words(sentence: Sentence) -> list[str]:
    return tokens(escape(sentence if isinstance(sentence, str) else " ".join(sentence)))
