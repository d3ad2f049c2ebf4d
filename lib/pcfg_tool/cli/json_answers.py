"""What `parse --json` prints for a sentence."""

import argparse
from collections.abc import Iterable
from typing import Any

from pcfg_tool.cli.answers import Answerer
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.conventions import rebased
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.parsers.base import NoParse
from pcfg_tool.parsers.confidence import weighing
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.report.phrases import ParsedSentence, json_line, located, unparsed
from pcfg_tool.text.passages import Passage


class JsonAnswerer(Answerer):
    """An object for each tree, and for a sentence or a blank line that has none."""

    def __init__(
        self, parser: Any, args: argparse.Namespace, files: GrammarFiles, options: ParseOptions
    ) -> None:
        super().__init__(parser, args, files)
        self._weigh = weighing(parser, options, files.is_model)

    def _blank(self, source: Source, sentence: Passage) -> Iterable[object]:
        return [self._line(source, unparsed(sentence, ""))]

    def _lines(self, source: Source, sentence: Passage) -> Iterable[object]:
        parses, posteriors = self._weigh(sentence.words, self._args.kbest or 1)
        return [self._line(source, located(sentence, *parse, posteriors)) for parse in parses]

    def _failure(self, source: Source, sentence: Passage, reason: NoParse) -> Iterable[object]:
        return [self._line(source, unparsed(sentence, str(reason)))]

    def _line(self, source: Source, sentence: ParsedSentence) -> str:
        if (natural := sentence.log_weight) is not None and self._log_base:
            sentence = sentence._replace(log_weight=rebased(natural, self._log_base))
        line = json_line(sentence, source.name if self._args.paths else None)
        if not self._args.linear:
            return line
        # JSON's numbers have no range, so the weight need not fit a double.
        return f'{line[:-1]}, "weight": {"null" if natural is None else self._weight(natural)}}}'
