"""What `parse --json` prints for a sentence."""

import argparse
from collections.abc import Iterable
from typing import Any

from pcfg_tool.cli.answers import Answerer
from pcfg_tool.files.source import Source
from pcfg_tool.parsers.base import NoParse
from pcfg_tool.parsers.confidence import weighing
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.report.phrases import ParsedSentence, json_line, located, unparsed
from pcfg_tool.text.passages import Passage


class JsonAnswerer(Answerer):
    """An object for each tree, and for a sentence or a blank line that has none."""

    def __init__(
        self, parser: Any, args: argparse.Namespace, options: ParseOptions, is_model: bool
    ) -> None:
        super().__init__(parser, args)
        self._weigh = weighing(parser, options, is_model)

    def _blank(self, source: Source, sentence: Passage) -> Iterable[object]:
        return [self._line(source, unparsed(sentence, ""))]

    def _lines(self, source: Source, sentence: Passage) -> Iterable[object]:
        parses, posteriors = self._weigh(sentence.words, self._args.kbest or 1)
        return [self._line(source, located(sentence, *parse, posteriors)) for parse in parses]

    def _failure(self, source: Source, sentence: Passage, reason: NoParse) -> Iterable[object]:
        return [self._line(source, unparsed(sentence, str(reason)))]

    def _line(self, source: Source, sentence: ParsedSentence) -> str:
        return json_line(sentence, source.name if self._args.paths else None)
