"""Look for faults in a grammar, and describe its recursion. The exit status is 1 if it has a fault.

Faults: undefined, unreachable and unproductive symbols, weights that do not sum to 1, and
probability lost to endless derivations. Cycles, left recursion and self-embedding are only noted.

With --sentences or --same-as it marks the grammar instead, by the sentences that it has.
"""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import UsageError, add_start, at_least
from pcfg_tool.grammar.analysis import faults
from pcfg_tool.grammar.analysis.comparison import LONGEST
from pcfg_tool.grammar.features import faults as feature_faults
from pcfg_tool.grammar.formats.as_written import as_written
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.matching.loading import grammar_path
from pcfg_tool.parsers.base import MAX_LENGTH

EXAMPLE = """
echo "S -> S 'and' S [0.3] | 'rain' [0.7]" > g.pcfg
pcfg_tool check g.pcfg
printf 'rain and rain\\n* rain and\\n' | pcfg_tool check g.pcfg --sentences -
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser)
    add_start(parser)
    marking = parser.add_argument_group("marking")
    add = marking.add_mutually_exclusive_group().add_argument
    add("--sentences", metavar="FILE", help="each line must parse, unless it starts with *")
    add("--same-as", metavar="GRAMMAR", help="look for a sentence that only one of the two has")
    marking.add_argument(
        "--max-length",
        type=at_least(1),
        metavar="N",
        help=f"words in a sentence (default: {MAX_LENGTH}; {LONGEST} for --same-as)",
    )


def run(args: argparse.Namespace) -> int:
    args.grammar[0] = grammar_path(args.grammar[0])
    if args.sentences is not None or args.same_as is not None:
        from pcfg_tool.cli import marking

        return (marking.mark_sentences if args.same_as is None else marking.mark_against)(args)
    if args.max_length:
        raise UsageError("--max-length goes with --sentences or --same-as")
    with open_grammar(args) as files:
        grammar = as_written(files, args.start, patterns=True)
        if isinstance(grammar, Grammar):
            base = files.conventions.log_base
            findings = list(faults.findings(grammar.productions(), str(grammar.start), base))
        else:
            findings = list(feature_faults.findings(grammar))
    console.emit_all(findings)
    count = sum(finding.is_fault for finding in findings)
    console.emit(f"{count or 'no'} fault{'s' * (count != 1)}")
    return int(count > 0)
