"""The facts that describe a grammar."""

from math import isclose
from typing import TYPE_CHECKING

from pcfg_tool.errors import option
from pcfg_tool.grammar.rules import Grammar, Word
from pcfg_tool.grammar.symbols import Productions, sums_by_parent
from pcfg_tool.trees.binarise import original_label

if TYPE_CHECKING:
    from pcfg_tool.grammar.features.notation import FeatureGrammar

Facts = dict[str, str | int]


def grammar_facts(grammar: Grammar) -> Facts:
    """Its size and its form."""
    productions = grammar.productions()
    parents = {parent for parent, _ in productions}
    children = {child for _, children in productions for child in children}
    words = {child.text for child in children if isinstance(child, Word)}
    symbols = parents | {child for child in children if isinstance(child, str)}
    no_start = f"none; {option('start')} names one"
    widths = [len(children) for _, children in grammar.rules]
    return {
        "start symbol": grammar.start or ("ROOT" if "ROOT" in parents else no_start),
        "nonterminals": len(symbols),
        "from binarising": sum(original_label(symbol) is None for symbol in symbols),
        "tags": len({tag for tag, _ in grammar.lexicon}),
        "words": len(words),
        "rules": len(widths),
        "empty rules": widths.count(0),
        "unary rules": widths.count(1),
        "binary rules": widths.count(2),
        "longer rules": sum(width > 2 for width in widths),
        "lexicon entries": len(grammar.lexicon),
        "weights": _weighting(productions),
        "unknown words": _unknown_words(words),
    }


def feature_facts(grammar: "FeatureGrammar") -> Facts:
    """Its size, without spelling its features out."""
    from pcfg_tool.grammar.features.labels import label, skeleton

    rules = list(map(skeleton, grammar.rules))
    entries = sum(len(row) == 1 and isinstance(row[0], Word) for _, row in rules)
    return {
        "start symbol": label(grammar.start),
        "category names": len({parent for parent, _ in rules}),
        "words": len({child for _, row in rules for child in row if isinstance(child, Word)}),
        "rules": len(rules) - entries,
        "empty rules": sum(not row for _, row in rules),
        "lexicon entries": entries,
    }


def _weighting(productions: Productions) -> str:
    sums = sums_by_parent(productions)
    if not (off := sum(not isclose(total, 1, abs_tol=1e-3) for total in sums.values())):
        return "probabilities"
    if set(productions.values()) == {1}:
        return "all 1"
    return f"do not sum to 1 for {off} of {len(sums)} nonterminals"


def _unknown_words(words: set[str]) -> str:
    if any(word.startswith("UNK-") for word in words):
        return f"by signature, with {option('unknown', 'smooth')}"
    return f"as UNK, with {option('unknown', 'unk')}" if "UNK" in words else "not covered"
