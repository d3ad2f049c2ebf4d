"""Turn a regular grammar, a finite automaton or a regular expression into any of the others.

The result is the minimal deterministic automaton, with no dead state. In a table, → marks the
start and * the accepting states. A table that is read may have sets such as {1,2} in its cells,
and a column for ε. A grammar must have no symbol that embeds itself; `time` is a bundled one.
"""

import argparse
import sys

from pcfg_tool.automata.finite import MAX_STATES, Nfa
from pcfg_tool.automata.formats import FORMATS, formatted
from pcfg_tool.automata.from_regex import regex_nfa
from pcfg_tool.automata.loading import read_nfa
from pcfg_tool.automata.minimal import minimal
from pcfg_tool.automata.trace import trace_lines
from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import UsageError, add_start, at_least
from pcfg_tool.matching.loading import grammar_path

EXAMPLE = """
pcfg_tool automaton --regex '(a|b)*abb' > abb.table
pcfg_tool automaton abb.table --format grammar
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser, "a grammar, or an automaton's table (default: stdin)", True)
    add_start(parser)
    add = parser.add_argument
    add("--regex", metavar="EXPRESSION", help="start from this, in Python's notation")
    add("--format", choices=FORMATS, default="table", help="what to print (default: table)")
    add("--trace", action="store_true", help="show the subsets and the merging on stderr")
    add(
        "--max-states",
        type=at_least(1),
        default=MAX_STATES,
        metavar="N",
        help=f"give up past so many states, before merging (default: {MAX_STATES})",
    )


def run(args: argparse.Namespace) -> None:
    nfa = _given(args)
    dfa = minimal(nfa)
    if args.trace:
        console.show("\n".join(trace_lines(nfa)))
    sys.stdout.write(formatted(dfa, args.format, console.warn))
    if not dfa.accepting:
        console.warn("the automaton accepts nothing, as no accepting state can be reached")


def _given(args: argparse.Namespace) -> Nfa:
    if args.regex is not None:
        if args.grammar or args.start:
            raise UsageError("--regex takes the place of a grammar, so give no file and no -i")
        return regex_nfa(args.regex, max_states=args.max_states)
    args.grammar = [grammar_path(args.grammar[0]), *args.grammar[1:]] if args.grammar else ["-"]
    with open_grammar(args) as files:
        return read_nfa(files, args.start, max_states=args.max_states)
