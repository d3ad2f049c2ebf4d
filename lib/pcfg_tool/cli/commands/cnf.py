"""Print an equivalent grammar in Chomsky normal form: every rule is A -> B C or A -> 'word'.

Each sentence keeps its total weight. A grammar without weights gets none.
"""

import argparse
import sys
from collections.abc import Callable

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar
from pcfg_tool.cli.options import add_start
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.conventions import short_weight
from pcfg_tool.grammar.formats.as_written import plain_productions
from pcfg_tool.grammar.formats.writing import notation_text
from pcfg_tool.grammar.rules import show_child, show_rule
from pcfg_tool.grammar.symbols import Productions, is_weighted, nullable
from pcfg_tool.grammar.transform.normal_form import Stage, chomsky_stages
from pcfg_tool.grammar.transform.taught import textbook_stages

EXAMPLE = """
echo "S -> 'a' S 'b' | 'a' 'b'" > anbn.cfg
pcfg_tool cnf --trace anbn.cfg
pcfg_tool cnf --textbook --trace anbn.cfg
"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser)
    add_start(parser)
    parser.add_argument("--trace", action="store_true", help="show each step's changes on stderr")
    parser.add_argument(
        "--textbook",
        action="store_true",
        help="take the steps in the order that is taught, and keep the empty sentence",
    )


def run(args: argparse.Namespace) -> None:
    with open_grammar(args) as files:
        productions, start = plain_productions(files, args.start, in_typed_order=args.textbook)
        has_weights, rules = is_weighted(productions), productions
        base = files.conventions.log_base

        def weight(value: float) -> str:
            return f" [{short_weight(value, base)}]" if has_weights else ""

        stages = textbook_stages if args.textbook else chomsky_stages
        for number, stage in enumerate(stages(productions, start), 1):
            if args.trace:
                lines = _worked if args.textbook else _changes
                shown = [f"  {line}" for line in lines(stage, rules, weight)] or ["  nothing to do"]
                console.show("\n".join([f"{number}. {stage.title}", *shown, ""]))
            rules = stage.productions
        if not rules:
            raise InputError(f"{start} derives no words; `pcfg_tool check` may say why")
    if not args.textbook and start in nullable(r for r, weight in productions.items() if weight):
        console.warn("the empty sentence is lost, since the normal form has no empty rules")
    text = notation_text(rules, stage.start, has_weights, base, is_for_nltk=not args.textbook)
    sys.stdout.write(text)


def _changes(
    stage: Stage, before: Productions, weight: Callable[[float], str], empty: str = ""
) -> list[str]:
    after = stage.productions
    return [
        f"{sign} {show_rule(*rule)}{'' if rule[1] else empty}{weight(value)}"
        for sign, these, others in (("-", before, after), ("+", after, before))
        for rule, value in these.items()
        if abs(others.get(rule, -1) - value) > 1e-12 * value
    ]


def _worked(stage: Stage, before: Productions, weight: Callable[[float], str]) -> list[str]:
    """A step as a student writes it: what was found, the changes, and the whole grammar."""
    if not (changes := _changes(stage, before, weight, " ε")):
        return []
    rows: dict[str, list[str]] = {stage.start: []}
    for (parent, children), value in stage.productions.items():
        row = " ".join(map(show_child, children)) or "ε"
        rows.setdefault(parent, []).append(row + weight(value))
    grammar = [f"  {parent} -> {' | '.join(own)}" for parent, own in rows.items() if own]
    return [*stage.reason.splitlines(), *changes, "the grammar is now", *grammar]
