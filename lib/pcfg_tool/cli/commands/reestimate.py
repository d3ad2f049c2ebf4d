"""Learn a grammar's weights from sentences without trees, by inside-outside EM.

Each pass's log likelihood goes to stderr. Sentences without a tree are left out, and a symbol that
no tree uses keeps its weights. The grammar goes to stdout in the notation that it came in; or to
NAME.rules, NAME.lexicon and NAME.words; or as typed rules to a NAME that ends in .pcfg.
"""

import argparse
import sys
from collections.abc import Iterator

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import (
    GRAMMAR_HELP,
    add_grammar_input,
    check_grammar_output,
    open_grammar,
    write_grammar,
)
from pcfg_tool.cli.options import (
    UsageError,
    add_jobs,
    add_start,
    add_unknown_words,
    at_least,
    jobs,
    unknown_words,
)
from pcfg_tool.cli.parse_options import add_chart_limits
from pcfg_tool.cli.progress import Progress
from pcfg_tool.cli.prose import refusing_trees
from pcfg_tool.cli.sources import open_source
from pcfg_tool.files.source import Source
from pcfg_tool.grammar.conventions import rebased
from pcfg_tool.grammar.formats.writing import notation_text
from pcfg_tool.parsers.base import MAX_LENGTH, NoParse
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.training.reestimation import PASSES, Pass, Reestimation

EXAMPLE = """
echo "S -> 'a' S [0.5] | 'a' [0.5]" > a.pcfg
printf 'a a a\\na a\\n' | pcfg_tool reestimate -n 2 a.pcfg
"""
_REASONS_SHOWN = 5


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] GRAMMAR [NAME] < sentences"
    add_grammar_input(parser, f"{GRAMMAR_HELP.replace(', .pcfg or .fcfg', ' or .pcfg')}; then NAME")
    add = parser.add_argument
    add("-n", "--passes", type=at_least(1), metavar="N", help=f"(default: {PASSES})")
    add("--counts", action="store_true", help="print one pass's expected counts, for `normalise`")
    add_start(parser)
    add_unknown_words(parser)
    add_jobs(parser)
    add("-q", "--quiet", action="store_true", help="do not say why a sentence is left out")
    add_chart_limits(parser.add_argument_group("limits, past which a sentence is left out"))


def run(args: argparse.Namespace) -> None:
    console.stop_at_interrupt()
    options = ParseOptions(
        start=args.start,
        unknown=unknown_words(args),
        max_length=args.max_length or MAX_LENGTH,
        max_memory=args.max_memory,
    )
    with open_grammar(args, more=1) as files:
        name = next(iter(files.rest), None)
        if args.counts and (name or (args.passes or 1) > 1):
            raise UsageError("--counts prints a single pass on stdout, so give no NAME and no -n")
        check_grammar_output(name)
        learner = Reestimation(files, options, jobs(args))
    source, log_base = (
        open_source(args, expects="sentences, one a line,"),
        files.conventions.log_base,
    )
    sentences = map(files.conventions.tokens, refusing_trees(source.lines(), source))
    with Progress("sentences") as progress:
        reporter = _Reporter(source, progress, log_base, args.quiet)
        if args.counts:
            found = learner.expect(sentences, reporter.sentence)
            reporter.finished(found)
            console.emit_all(_count_lines(found, learner))
            return
        for found in learner.passes(sentences, args.passes or PASSES, reporter.sentence):
            reporter.finished(found)
    if name is None and learner.is_typed:
        sys.stdout.write(notation_text(learner.weights, learner.start, True, log_base))
    else:
        write_grammar(learner.grammar(), name, log_base)


def _count_lines(found: Pass, learner: Reestimation) -> Iterator[str]:
    from pcfg_tool.grammar.formats.count_files import expected_lines

    return expected_lines(
        found.counts, learner.weights, learner.start if learner.is_typed else None
    )


class _Reporter:
    """Tells of each pass, and in the first of the sentences that are left out."""

    def __init__(
        self, source: Source, progress: Progress, log_base: float | None, is_quiet: bool
    ) -> None:
        self._source, self._progress, self._log_base = source, progress, log_base
        self._reasons_left = 0 if is_quiet else _REASONS_SHOWN
        self._passes = 0

    def sentence(self, number: int, reason: NoParse | None) -> None:
        self._progress.advance()
        if reason and self._reasons_left:
            self._reasons_left -= 1
            console.say(f"{self._source.place(number)}: left out: {reason}")

    def finished(self, found: Pass) -> None:
        self._passes, self._reasons_left = self._passes + 1, 0
        total = f"{rebased(found.log_likelihood, self._log_base):.6f}"
        parts = [
            f"log weight {total}" if found.overweight else f"log likelihood {total}",
            f"{found.parsed:,} sentence{'s' * (found.parsed != 1)}",
            *[f"{found.unparsed:,} unparsed and left out"] * bool(found.unparsed),
        ]
        doubt = f" (no likelihood, as the weights of {found.overweight} sum to more than 1)"
        console.show(f"pass {self._passes}: {', '.join(parts)}" + doubt * bool(found.overweight))
