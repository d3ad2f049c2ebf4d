"""What `parse --json` prints for a sentence."""

import argparse
from collections.abc import Iterable
from typing import Any

from pcfg_tool.cli.answers import Answerer
from pcfg_tool.grammar.conventions import rebased
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.parsers.base import NoParse
from pcfg_tool.parsers.confidence import weighing
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.report.phrases import json_line, located_line, unparsed
from pcfg_tool.text.passages import Passage


class JsonAnswerer(Answerer):
    """An object for each tree, and for a sentence or a blank line that has none."""

    def __init__(
        self, parser: Any, args: argparse.Namespace, files: GrammarFiles, options: ParseOptions
    ) -> None:
        super().__init__(parser, args, files)
        self._weigh = weighing(parser, options, files.is_model)

    def _blank(self, file: str, sentence: Passage) -> Iterable[object]:
        return self._failure(file, sentence, NoParse())

    def _lines(self, file: str, sentence: Passage) -> Iterable[object]:
        parses, posteriors = self._weigh(sentence.words, self._args.kbest or 1)
        named, base = file if self._args.paths else None, self._log_base
        return [
            self._with_weight(
                located_line(sentence, tree, rebased(natural, base), posteriors, named), natural
            )
            for tree, natural in parses
        ]

    def _failure(self, file: str, sentence: Passage, reason: NoParse) -> Iterable[object]:
        line = json_line(unparsed(sentence, str(reason)), file if self._args.paths else None)
        return [self._with_weight(line, None)]

    def _with_weight(self, line: str, natural: float | None) -> str:
        """JSON's numbers have no range, so under --linear the weight need not fit a double."""
        if not self._args.linear:
            return line
        return f'{line[:-1]}, "weight": {"null" if natural is None else self._weight(natural)}}}'
