"""What `match` prints for a line."""

import argparse
import json

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import conventions
from pcfg_tool.files.source import Source
from pcfg_tool.matching.matcher import Matcher
from pcfg_tool.matching.terminals import Span
from pcfg_tool.parsers.base import PastLimit
from pcfg_tool.trees.sentences import noparse

_MARKED = "\x1b[1;31m{}\x1b[0m"


class Printer:
    """Lines, spans, trees, JSON or counts, as the options say."""

    def __init__(self, matcher: Matcher, args: argparse.Namespace, names_files: bool) -> None:
        self._matcher = matcher
        self._args, self._joined = args, conventions(args).joined
        self._names_files = names_files
        self._has_colour = console.wants_colour()

    def count(self, name: str, selected: int) -> None:
        """A file's number of selected lines."""
        console.emit(f"{name}:{selected}" if self._names_files else selected)

    def line(
        self, source: Source, number: int, line: str, words: list[str], spans: list[Span]
    ) -> None:
        """The answer for one line."""
        args = self._args
        trees = []
        if args.trees:
            trees = [self._tree(words[start:end], source.place(number)) for start, end in spans]
        if args.json:
            record = {"spans": spans, "trees": trees} if args.trees else {"spans": spans}
            console.emit(json.dumps(record, ensure_ascii=False))
            return
        if args.trees:
            texts = trees
        elif args.only_matching:
            texts = [self._marked(self._joined(words[start:end])) for start, end in spans]
        else:
            texts = [self._coloured(line, words, spans) if self._has_colour else line]
        prefix = f"{source.name}:" * self._names_files + f"{number}:" * args.line_number
        for text in texts:
            console.emit(prefix + text)

    def _tree(self, words: list[str], place: str) -> str:
        try:
            return str(self._matcher.tree(words))
        except PastLimit as reason:
            console.warn(f"{place}: {reason}; --max-length changes that")
            return str(noparse(words))

    def _marked(self, text: str) -> str:
        return _MARKED.format(text) if self._has_colour else text

    def _coloured(self, line: str, words: list[str], spans: list[Span]) -> str:
        ends = [0]
        for word in words:
            ends.append(line.index(word, ends[-1]) + len(word))
        parts, done = [], 0
        for start, end in spans:
            first = ends[start + 1] - len(words[start])
            parts += [line[done:first], self._marked(line[first : ends[end]])]
            done = ends[end]
        return "".join(parts) + line[done:]
