"""Mark a grammar, for `check`: by a file of judged sentences, or against another grammar."""

import argparse
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from pcfg_tool.automata.compare import shortest_difference
from pcfg_tool.automata.finite import TooLarge
from pcfg_tool.automata.from_grammar import NotRegular, grammar_nfa
from pcfg_tool.automata.minimal import minimal
from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import open_grammar
from pcfg_tool.cli.sources import open_source
from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.analysis.comparison import LONGEST, MOST_STEPS, Comparison, compare
from pcfg_tool.grammar.formats.as_written import plain_productions
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.grammar.rules import Child, Grammar, Word
from pcfg_tool.grammar.symbols import Productions, nullable
from pcfg_tool.parsers.base import MAX_LENGTH, NoParse, PastLimit
from pcfg_tool.parsers.build import build
from pcfg_tool.parsers.hints import Hints
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.trees.clean import composed
from pcfg_tool.trees.sentences import escape, unescape

_STARS = ("*", "∗", "＊")
_EMPTY = "ε"


def mark_sentences(args: argparse.Namespace) -> int:
    """Print each line that goes the wrong way, and the totals. Give 1 if there is such a line."""
    with open_grammar(args) as files:
        judge = _Judge(files, args.start, args.max_length or MAX_LENGTH)
    source = open_source(args, args.sentences, "sentences, one a line,")
    seen, right = Counter[bool](), Counter[bool]()
    for number, line, is_good in _judged_lines(source, judge):
        fault = judge.fault(line if is_good else line[1:], is_good)
        seen[is_good] += 1
        right[is_good] += not fault
        if fault:
            console.emit(f"{source.place(number)}: {line}\n  {fault}")
    if not seen:
        raise InputError(
            "there are no sentences; give one a line, with * before a bad one", source.name
        )
    console.emit(
        f"{right.total()} of {seen.total()} right, {seen.total() - right.total()} wrong: "
        f"{right[True]} of {seen[True]} good sentences parse, "
        f"and {right[False]} of {seen[False]} starred ones do not"
    )
    return int(right.total() < seen.total())


def _judged_lines(source: Source, judge: "_Judge") -> Iterator[tuple[int, str, bool]]:
    for number, line in enumerate(map(str.strip, source.lines()), 1):
        if line and (line[0] != "#" or judge.knows("#")):
            yield number, line, not line.startswith(_STARS)


class _Judge:
    def __init__(self, files: GrammarFiles, start: str | None, longest: int) -> None:
        self._files, self._start, self._longest = files, start, longest
        self._written = files.written
        options = ParseOptions(start, max_length=longest, warn=console.warn)
        self._parser: Any = build(files, options)

    def knows(self, word: str) -> bool:
        if isinstance(self._written, Grammar):
            return bool(self._files.tables.tags(word))
        return any(word in rule for rule in self._written.rules)

    def fault(self, sentence: str, is_good: bool) -> str:
        """What is wrong with the grammar's answer, if anything."""
        words = list(map(escape, self._files.conventions.tokens(sentence)))
        if not words or (words == [_EMPTY] and not self.knows(_EMPTY)):
            if self._has_empty_sentence == is_good:
                return ""
            due, has = ("", "lacks") if is_good else (" not", "has")
            return f"should{due} parse, but the grammar {has} the empty sentence"
        if len(words) > self._longest:
            return f"not judged: it has more than {self._longest} words; --max-length changes that"
        try:
            tree = next(self._parser.parses(words, 1)).tree
        except PastLimit as reason:
            return f"not judged: {reason}"
        except NoParse as reason:
            if not is_good:
                return ""
            hint = self._hints.hint(words) if self._hints else ""
            return "; ".join(filter(None, [f"should parse, but {reason}", hint]))
        return "" if is_good else f"should not parse, but has the tree {tree}"

    @cached_property
    def _has_empty_sentence(self) -> bool:
        grammar = self._files.grammar
        return (self._start or grammar.start) in nullable(r for r, w in grammar.rules.items() if w)

    @cached_property
    def _hints(self) -> Hints | None:
        workspace = getattr(self._parser, "workspace", None)
        return Hints(workspace) if workspace else None


def mark_against(args: argparse.Namespace) -> int:
    """Print a shortest sentence that only one grammar has, and give 1; or how far the two agree."""
    grammars, names = [], []
    for paths in (args.grammar, [args.same_as]):
        with open_grammar(argparse.Namespace(**vars(args) | {"grammar": paths})) as files:
            productions, start = plain_productions(files, args.start)
        grammars.append((_as_spoken(productions), start))
        names.append(files.name)
    found: Comparison | None = None
    with suppress(NotRegular, TooLarge):
        nfas = [grammar_nfa(Grammar.of_productions(rules), start) for rules, start in grammars]
        if not (difference := shortest_difference(minimal(nfas[0]), minimal(nfas[1]))):
            console.emit("the same: both are regular, and have just the same sentences")
            return 0
        found = Comparison(len(difference[0]), *difference)
    longest = args.max_length or LONGEST
    found = found or compare(grammars[0], grammars[1], longest)
    if found.sentence is not None:
        sentence = files.conventions.joined(found.sentence) or f"{_EMPTY} (the empty sentence)"
        console.emit(f"only {names[not found.is_in_first]} has: {sentence}")
        return 1
    limit = (
        "--max-length looks further"
        if found.length > longest
        else f"the limit is {MOST_STEPS:,} steps"
    )
    console.emit(
        f"they agree on all sentences up to length {found.length - 1}; "
        f"longer ones were not compared ({limit})"
    )
    return 0


def _as_spoken(productions: Productions) -> Productions:
    """The rules that count, with one spelling for each word."""

    def spoken(child: Child) -> Child:
        return Word(composed(unescape(child.text))) if isinstance(child, Word) else child

    return {(p, tuple(map(spoken, row))): 1.0 for (p, row), weight in productions.items() if weight}
