"""Each word's surprisal in bits: minus the logarithm of its probability, given the words before."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile
from typing import TYPE_CHECKING, NamedTuple

from pcfg_tool.errors import InputError, option, quoted
from pcfg_tool.files.bundled import bundled
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.grammar.lookup import Lookup
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.parsers.base import NoParse, PastLimit
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.trees.sentences import escape
from pcfg_tool.trees.unknown import STAND_INS

if TYPE_CHECKING:
    from pcfg_tool.parsers.prefixes.corners import Forward

END = "</s>"
ENGLISH = bundled("generative.model")


class Surprisal(NamedTuple):
    """A word, or `</s>` for the end. Its bits are those of its tags, and its own given those."""

    word: str
    bits: float
    syntactic: float
    lexical: float


class Predictor:
    """Reads sentences with one grammar. Threads may share it."""

    def __init__(self, files: GrammarFiles, options: ParseOptions) -> None:
        from pcfg_tool.parsers.chart.cyk import Cyk
        from pcfg_tool.parsers.paradigms import workspace_for
        from pcfg_tool.parsers.prefixes.corners import Corners

        if files.is_model:
            cause = "a trained model looks at later words, so it gives no surprisal"
            raise InputError(f"{cause}; name a plain grammar, or none for English", files.name)
        if files.is_notation and not isinstance(files.written, Grammar):
            cause = "a feature grammar has no weights; `pcfg_tool export` makes a plain one of it"
            raise InputError(cause, files.name)
        if files.name == ENGLISH:
            options = options._replace(unknown="smooth")
        self.options = options
        self.workspace, self._max_length = workspace_for(files, options), options.max_length
        if options.ignore_case:
            self.workspace.lookup = Lookup(
                files.tables, STAND_INS[options.unknown], ignores_case=True
            )
        self._corners = Corners(self.workspace.grammar)
        self._cyk = Cyk(self.workspace.grammar, whole=True)
        self.workspace.grammar.total_steps  # noqa: B018 (refuse endless sums before any sentence)
        self._in_doubles = self._corners.in_doubles()
        if fault := self._corners.fault():
            options.warn(f"{files.name}: {fault}; the bits are those of the weights as they stand")

    def surprisals(self, words: Sequence[str]) -> tuple[list[Surprisal], str]:
        """A row for each word and one for the end; and why some are inf or, past a limit, nan."""
        rows: list[Surprisal] = []
        if not words:
            return rows, ""
        try:
            logs = self._log_probabilities(list(map(escape, words[: self._max_length])))
            rest, complaint = math.inf, self._stop(words, len(logs))
            if len(words) > self._max_length <= len(logs):
                logs, rest = logs[: self._max_length], math.nan
                limit = f"the limit is {self._max_length}; {option('max_length')} changes that"
                complaint = f"the sentence has {len(words)} words, and {limit}"
        except PastLimit as reason:
            logs, rest, complaint = [], math.nan, str(reason)
        for word, (own, of_tags) in zip([*words, END], logs):
            bits = (log / math.log(2) + 0.0 for log in (-own, -of_tags, of_tags - own))
            rows.append(Surprisal(word, *bits))
        rows += [Surprisal(word, rest, rest, rest) for word in [*words, END][len(rows) :]]
        return rows, complaint

    def _log_probabilities(self, words: list[str]) -> list[tuple[float, float]]:
        """For each word and the end, while they can follow: its own, and that of its tags."""
        workspace = self.workspace
        tags = list(takewhile(bool, map(workspace.lookup.tags, words, range(len(words)))))
        if not tags:
            return []
        with workspace.chart() as chart, workspace.chart() as scratch:
            total, _ = self._cyk.sums(chart, tags, None)
            workspace.searched(chart)
            quick = self._in_doubles
            logs = quick.log_probabilities(chart, scratch, tags) if quick else None
            if logs is None:
                logs = self._in_logs.log_probabilities(chart, scratch, tags)
            workspace.searched(scratch)
        assert logs is not None
        end = total - math.fsum(own for own, _ in logs)
        return [*logs, (end, end)] if len(logs) == len(words) and end > -math.inf else logs

    @cached_property
    def _in_logs(self) -> "Forward":
        return self._corners.in_logs()

    def _stop(self, words: Sequence[str], read: int) -> str:
        if read >= len(words):
            return "no sentence of the grammar ends here" * (read == len(words))
        try:
            self.workspace.tags([escape(word) for word in words[: read + 1]])
        except NoParse as unknown:
            return str(unknown)
        return f"no sentence of the grammar goes on with word {read + 1}, {quoted(words[read])}"
