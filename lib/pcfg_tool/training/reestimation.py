"""Inside-outside re-estimation (Baker 1979; Lari and Young 1990): EM for a grammar's weights.

A pass counts how often each rule is expected in the sentences' trees, under the weights so far.
Each rule's share of its parent's counts is its next weight.
"""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.formats.as_written import as_written
from pcfg_tool.grammar.formats.loading import GrammarFiles
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.grammar.symbols import Productions, is_weighted, normalised, sums_by_parent
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.base import MAX_LENGTH, NoParse, PastLimit
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.rule_counts import Counted, RuleCounter
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.trees.sentences import escape
from pcfg_tool.trees.unknown import STAND_INS

PASSES = 10
# A rule with a smaller share gets the weight 0. Products of such weights would leave the range of
# doubles, and the kernel would fall back on logarithms, which are many times slower.
NEGLIGIBLE = 1e-30
_ROUNDING = 1e-9


class Pass(NamedTuple):
    """What one pass found, under the weights that it began with."""

    counts: Productions
    log_likelihood: float
    parsed: int
    unparsed: int
    overweight: str | None  # a symbol whose weights sum to more than 1, so that it is no likelihood


# Is told of each sentence: its number, from 1, and why it is left out, if it is.
OnSentence = Callable[[int, NoParse | None], None]


class Reestimation:
    """A grammar's weights, pass after pass. A grammar without any begins with even ones."""

    def __init__(self, files: GrammarFiles, options: ParseOptions, jobs: int = 1) -> None:
        grammar = as_written(files, options.start)
        if not isinstance(grammar, Grammar):
            advice = "`pcfg_tool export` spells it out as a plain one"
            raise InputError(f"a feature grammar takes no weights; {advice}")
        self.start = str(grammar.start)
        self.is_typed = files.is_notation or bool(files.is_stored and files.tables.start)
        self.weights = grammar.in_typed_order()
        if not is_weighted(self.weights):
            self.weights = normalised(self.weights)
            grammar = Grammar.of_productions(self.weights, self.start)
        self._options, self._jobs = options, jobs
        self._counter: RuleCounter | None = self._counter_for(grammar)  # its faults show at once

    def grammar(self) -> Grammar:
        """The rules whose weights are above 0 by now."""
        kept = {rule: weight for rule, weight in self.weights.items() if weight}
        return Grammar.of_productions(kept, self.start if self.is_typed else None)

    def expect(self, sentences: Iterable[Sequence[str]], on_sentence: OnSentence) -> Pass:
        """The expected counts. Sentences without words are passed over."""
        counter = self._counter or self._counter_for(Grammar.of_productions(self.weights))
        self._counter, longest = None, self._options.max_length or MAX_LENGTH

        def count(words: Sequence[str]) -> Counted | NoParse | None:
            if len(words) > longest:
                advice = f"{option('max_length')} changes that"
                return PastLimit(f"it has {len(words)} words, and the limit is {longest}; {advice}")
            try:
                return counter.count(list(map(escape, words))) if words else None
            except NoParse as reason:
                return reason

        log_likelihood, parsed, unparsed = 0.0, 0, 0
        for number, found in enumerate(ordered_map(count, sentences, self._jobs), 1):
            if isinstance(found, Counted):
                counter.add(found)
                log_likelihood, parsed = log_likelihood + found.tallies.log_total, parsed + 1
            unparsed += isinstance(found, NoParse)
            on_sentence(number, found if isinstance(found, NoParse) else None)
        sums = sums_by_parent(self.weights)
        overweight = next((symbol for symbol in sums if sums[symbol] > 1 + _ROUNDING), None)
        return Pass(counter.counts(), log_likelihood, parsed, unparsed, overweight)

    def maximise(self, counts: Productions) -> None:
        """Take relative frequencies as the weights. A symbol that no tree uses keeps its own."""
        totals = sums_by_parent(counts)
        self.weights = {
            rule: 0.0 if rule[0] in totals else weight for rule, weight in self.weights.items()
        }
        for rule, times in counts.items():
            if (share := times / totals[rule[0]]) >= NEGLIGIBLE:
                self.weights[rule] = share

    def passes(
        self, sentences: Iterable[Sequence[str]], number: int, on_sentence: OnSentence
    ) -> Iterator[Pass]:
        """Each pass, just before its counts become the weights. The sentences wait in a file."""
        with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace", newline="\n") as file:
            file.writelines(" ".join(words) + "\n" for words in sentences)
            for _ in range(number):
                file.seek(0)
                found = self.expect(
                    (line[:-1].split(" ") if line[1:] else [] for line in file), on_sentence
                )
                if not found.parsed:
                    cause = "no sentence has a tree" if found.unparsed else "there are no sentences"
                    raise InputError(f"{cause}, so there is nothing to learn from")
                yield found
                self.maximise(found.counts)

    def _counter_for(self, grammar: Grammar) -> RuleCounter:
        prepared, options = Prepared(tabulate(grammar), self.start), self._options
        return RuleCounter(Workspace(prepared, STAND_INS[options.unknown], options.max_memory))
