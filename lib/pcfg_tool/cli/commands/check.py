"""Look for faults in a grammar, and describe its recursion. The exit status is 1 if it has a fault.

Faults: undefined, unreachable and unproductive symbols, weights that do not sum to 1, and
probability lost to endless derivations. Cycles, left recursion and self-embedding are only noted.
"""

import argparse

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import add_start
from pcfg_tool.grammar.analysis import faults
from pcfg_tool.grammar.features import faults as feature_faults
from pcfg_tool.grammar.formats.as_written import as_written
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.matching.loading import grammar_path

EXAMPLE = """
echo "S -> S 'and' S [0.3] | 'rain' [0.7]" > g.pcfg
pcfg_tool check g.pcfg
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser)
    add_start(parser)


def run(args: argparse.Namespace) -> int:
    args.grammar[0] = grammar_path(args.grammar[0])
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
