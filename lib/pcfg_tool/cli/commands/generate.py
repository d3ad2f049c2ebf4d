"""Sample a grammar's sentences by their probabilities, or list them, the most probable first.

In a grammar without weights, each of a symbol's rules is as likely as the others.
"""

import argparse
import math
import sys
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from pcfg_tool.cli import console
from pcfg_tool.cli.grammars import add_grammar_input, open_grammar, plain_productions
from pcfg_tool.cli.options import add_start, at_least
from pcfg_tool.errors import InputError
from pcfg_tool.grammar.analysis.ranking import ranked_sentences, ranked_trees
from pcfg_tool.grammar.analysis.sampling import derivations, tree_of, words_of
from pcfg_tool.grammar.rules import show_rule
from pcfg_tool.grammar.symbols import Productions, fewest_words, is_weighted, normalised, useful
from pcfg_tool.parsers.base import MAX_LENGTH

EXAMPLE = """
echo "S -> 'very' S [0.4] | 'good' [0.6]" > g.pcfg
pcfg_tool generate -n 3 --seed 1 g.pcfg
pcfg_tool generate --all --max-length 3 g.pcfg
"""
_SAMPLES = 10


def configure(parser: argparse.ArgumentParser) -> None:
    add_grammar_input(parser)
    add_start(parser)
    add = parser.add_argument
    add("-n", "--number", type=at_least(0), metavar="N", help=f"how many (default: {_SAMPLES})")
    add(
        "--seed", type=int, default=0, metavar="N", help="another seed, another sample (default: 0)"
    )
    add("--trees", action="store_true", help="trees, not sentences")
    add("--all", action="store_true", help="list all, or the first N: a weight, a tab, and each")
    add(
        "--max-length",
        type=at_least(1),
        metavar="N",
        help=f"words in a sentence (default: {MAX_LENGTH}; with --all, no limit)",
    )


def run(args: argparse.Namespace) -> None:
    with open_grammar(args) as files:
        productions, start = plain_productions(files, args)
        rules = useful(productions, start)
        if not rules:
            raise InputError(f"{start} derives no sentence; `pcfg_tool check` says why")
        limit = args.max_length or (math.inf if args.all else MAX_LENGTH)
        if (shortest := fewest_words(rules)[start]) > limit:
            raise InputError(f"the shortest sentence has {shortest} words; raise --max-length")
        if not is_weighted(productions):
            rules = normalised(rules)
        if args.all:
            for line in islice(_listed(rules, start, limit, args.trees), args.number):
                console.emit(line)
                sys.stdout.flush()  # the next may be long in coming
            return
        drawn = derivations(rules, start, int(limit), args.seed)
        for derivation in islice(drawn, _SAMPLES if args.number is None else args.number):
            console.emit(tree_of(derivation) if args.trees else " ".join(words_of(derivation)))


def _listed(rules: Productions, start: str, max_length: float, trees: bool) -> Iterator[str]:
    heaviest = max(rules, key=rules.__getitem__)
    if rules[heaviest] > 1:
        raise InputError(
            f"`{show_rule(*heaviest)}` has the weight {rules[heaviest]:g}, and --all needs "
            "weights of at most 1; `pcfg_tool export` scales them"
        )
    if trees:
        return (f"{_weight(log)}\t{tree}" for tree, log in ranked_trees(rules, start, max_length))
    sentences = ranked_sentences(rules, start, max_length)
    return (f"{_weight(log)}\t{' '.join(words)}" for words, log in sentences)


def _weight(log_weight: float) -> str:
    """A double would underflow for a long sentence."""
    return f"{math.exp(log_weight) if log_weight > -700 else Decimal(log_weight).exp():.12g}"
