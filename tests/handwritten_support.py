"""Random grammars in NLTK's notation, and slow but plain answers to questions about them."""

import itertools
import math
import random
from collections import defaultdict

from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.notation import read_notation
from pcfg_tool.grammar.rules import Word
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.backtracking.parser import BacktrackingParser
from pcfg_tool.parsers.backtracking.shift_reduce import ShiftReduce
from pcfg_tool.parsers.backtracking.top_down import TopDown
from pcfg_tool.parsers.base import NoParse, PastLimit
from pcfg_tool.parsers.chart.cyk import Cyk
from pcfg_tool.parsers.chart.deductive import Deductive
from pcfg_tool.parsers.chart.earley import Earley
from pcfg_tool.parsers.chart.parser import ChartParser
from pcfg_tool.parsers.chart.prepared import Prepared
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.plain import PlainGrammar
from support import ROOT

GRAMMARS = ROOT / "data" / "grammars"
PARADIGMS = ("cyk", "deductive", "earley", "top-down", "shift-reduce")


def read(text):
    return read_notation(Source.of_text(text))


def workspace_of(grammar):
    return Workspace(Prepared(tabulate(grammar)))


def parsers_of(grammar, max_steps=1_000_000):
    """A parser for each paradigm."""
    workspace = workspace_of(grammar)
    plain = PlainGrammar(grammar, workspace)
    charts = [
        ChartParser(workspace, [kind(workspace.grammar)]) for kind in (Cyk, Deductive, Earley)
    ]
    options = ParseOptions(max_steps=max_steps)
    others = [BacktrackingParser(kind, plain, options) for kind in (TopDown, ShiftReduce)]
    return dict(zip(PARADIGMS, charts + others))


def answer(question, otherwise):
    """What a parser says, or `otherwise` for no parse. Passing a limit is no answer."""
    try:
        return question()
    except PastLimit:
        raise
    except NoParse:
        return otherwise


def random_grammar(seed, weighted=True, empty=True):
    """Over a and b, with long, unary and perhaps empty rules, whose weights sum to 1."""
    chance = random.Random(seed)
    labels = "SABC"[: chance.randint(2, 4)]
    lines = []
    for label in labels:
        lengths = chance.choices([0] * empty + [1, 1, 2, 2, 2, 3, 4], k=chance.randint(1, 3))
        rows = [" ".join(chance.choices([*labels, "'a'", "'b'"], k=n)) for n in lengths]
        rows = list(dict.fromkeys([*rows, chance.choice(["'a'", "'b'"])]))
        shares = [chance.randint(1, 9) for _ in rows]
        weights = [f" [{share / sum(shares)}]" * weighted for share in shares]
        lines.append(f"{label} -> {' | '.join(map(str.__add__, rows, weights))}")
    return "\n".join(lines)


def sentences(longest):
    return [words for n in range(1, longest + 1) for words in itertools.product("ab", repeat=n)]


def language(productions, start, longest, plus=float.__add__):
    """The weight of each short sentence, by applying all rules until nothing changes."""
    known = defaultdict(dict)
    for _ in range(2000):
        new = defaultdict(dict)
        for (parent, children), weight in productions.items():
            rows = [((), weight)]
            for child in children:
                options = {(child.text,): 1.0} if isinstance(child, Word) else known[child]
                rows = [
                    (words + more, so_far * factor)
                    for words, so_far in rows
                    for more, factor in options.items()
                    if len(words + more) <= longest
                ]
            for words, total in rows:
                new[parent][words] = plus(new[parent].get(words, 0.0), total)
        if all(
            math.isclose(weight, known[symbol].get(words, 0), rel_tol=1e-10)
            for symbol in new
            for words, weight in new[symbol].items()
        ):
            return new[start]
        known = new
    raise AssertionError("the weights do not settle")


def flat(tree):
    """One of NLTK's trees, as this project spells it."""
    if isinstance(tree, str):
        return tree
    return f"({tree.label()} {' '.join(map(flat, tree)) or '(-NONE- *)'})"
