"""Write a grammar as a .pcfg file that NLTK loads, or as RULES and LEXICON.

With no name after the grammar, the .pcfg text goes to stdout. With a NAME, the files are
NAME.rules, NAME.lexicon and NAME.words. A warning says what the other notation could not hold.
"""

import argparse
import sys

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import (
    GRAMMAR_HELP,
    add_grammar_input,
    open_grammar,
    write_grammar,
)
from pcfg_tool.cli.options import UsageError, add_start
from pcfg_tool.errors import InputError, listed
from pcfg_tool.grammar.formats.as_written import plain_productions
from pcfg_tool.grammar.formats.loading import NOTATION_ENDINGS
from pcfg_tool.grammar.formats.writing import as_probabilities, notation_text, symbols_of
from pcfg_tool.grammar.rules import Grammar, Word
from pcfg_tool.grammar.symbols import Productions, is_weighted
from pcfg_tool.grammar.transform.normal_form import for_course_files
from pcfg_tool.trees.sentences import escape

EXAMPLE = """
echo '(ROOT (N dogs) (V bark))' | pcfg_tool induce g
pcfg_tool export g.rules g.lexicon > g.pcfg
pcfg_tool export g.pcfg copy
"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [OPTIONS] (RULES LEXICON | GRAMMAR) [NAME]"
    add_grammar_input(parser, f"{GRAMMAR_HELP}; then NAME")
    add_start(parser)
    parser.add_argument(
        "--linear", action="store_true", help="with --log-weights, write weights, as NLTK needs"
    )


def run(args: argparse.Namespace) -> None:
    with open_grammar(args, more=1) as files:
        if files.rest and files.rest[0].endswith(NOTATION_ENDINGS):
            raise UsageError(f"the .pcfg text goes to stdout; write `> {files.rest[0]}`")
        productions, start = plain_productions(files, args.start)
        base = None if args.linear else files.conventions.log_base
        if not files.rest:
            rules = productions if base else _for_nltk(productions)
            sys.stdout.write(notation_text(rules, start, with_weights=True, log_base=base))
            return
        grammar = _for_course(productions, start)
    write_grammar(grammar, files.rest[0], base)


def _for_nltk(productions: Productions) -> Productions:
    probabilities, scaled, padded = as_probabilities(productions)
    why = "NLTK needs weights that sum to 1"
    if scaled and not is_weighted(productions):
        console.warn(f"{why}, so each symbol's rules are made equally likely")
    elif scaled:
        console.warn(f"{why}, so those of {listed(scaled)} are scaled down, and trees weigh less")
    if padded:
        console.warn(f"{why}, so a rule that derives nothing takes the rest for {listed(padded)}")
    return probabilities


def _for_course(productions: Productions, start: str) -> Grammar:
    if any(not children for _, children in productions):
        console.warn("RULES holds no empty rules: others take their place, and trees change shape")
    if any(children[1:] and Word in map(type, children) for _, children in productions):
        console.warn("RULES holds no words: each one that has a sibling gets a tag, such as T_to")
    rules = for_course_files(productions, start)
    if start != "ROOT" and "ROOT" in symbols_of(rules):
        console.warn(f"RULES names no start symbol: parse with -i {start}")
    elif start != "ROOT":
        rules = {("ROOT", (start,)): 1.0, **rules}
    grammar = Grammar.of_productions(rules)
    if not grammar.lexicon:
        raise InputError(f"{start} derives no words; `pcfg_tool check` may say why")
    lexicon = {(tag, escape(word)): weight for (tag, word), weight in grammar.lexicon.items()}
    return grammar._replace(lexicon=lexicon)
