"""Print an equivalent grammar in Chomsky normal form: every rule is A -> B C or A -> 'word'.

Each sentence keeps its total weight. A grammar without weights gets none.
"""

import argparse
import sys

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import add_start
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.conventions import short_weight
from pcfg_tool.grammar.formats.as_written import plain_productions
from pcfg_tool.grammar.formats.writing import notation_text
from pcfg_tool.grammar.rules import show_rule
from pcfg_tool.grammar.symbols import Productions, is_weighted, nullable
from pcfg_tool.grammar.transform.normal_form import Stage, chomsky_stages

EXAMPLE = """
echo "S -> 'a' S 'b' | 'a' 'b'" > anbn.cfg
pcfg_tool cnf --trace anbn.cfg
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser)
    add_start(parser)
    parser.add_argument("--trace", action="store_true", help="show each step's changes on stderr")


def run(args: argparse.Namespace) -> None:
    with open_grammar(args) as files:
        productions, start = plain_productions(files, args.start)
        base = files.conventions.log_base
        has_weights, rules = is_weighted(productions), productions
        for number, stage in enumerate(chomsky_stages(productions, start), 1):
            if args.trace:
                _show(number, stage, rules, has_weights, base)
            rules = stage.productions
        if not rules:
            raise InputError(f"{start} derives no words; `pcfg_tool check` may say why")
    if start in nullable(rule for rule, weight in productions.items() if weight):
        console.warn("the empty sentence is lost, since the normal form has no empty rules")
    sys.stdout.write(notation_text(rules, stage.start, has_weights, base))


def _show(
    number: int, stage: Stage, before: Productions, has_weights: bool, base: float | None
) -> None:
    after = stage.productions
    changes = [
        f"  {sign} {show_rule(*rule)}" + (f" [{short_weight(weight, base)}]" if has_weights else "")
        for sign, these, others in (("-", before, after), ("+", after, before))
        for rule, weight in these.items()
        if abs(others.get(rule, -1) - weight) > 1e-12 * weight
    ]
    console.show("\n".join([f"{number}. {stage.title}", *(changes or ["  nothing to do"]), ""]))
