"""Draw trees at random, each in proportion to its weight."""

import math
import random
from bisect import bisect
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.analysis.totals import total_weights
from pcfg_tool.grammar.rules import Rule, Word, is_helper
from pcfg_tool.grammar.symbols import Productions, fewest_words, labels_in, normalised
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import NO_WORDS, escape

_MOST_STEPS = 1_000_000

Derivation = list[Rule]  # each rule rewrites the leftmost symbol that is still open


class _Option(NamedTuple):
    rule: Rule
    goals: list[str]  # its labels, last first
    extra_words: int  # the length of its shortest string, less that of its parent's


def derivations(
    productions: Productions, start: str, max_length: int, seed: int
) -> Iterator[Derivation]:
    """Endlessly many, of at most `max_length` words each. All rules must be useful."""
    shortest = fewest_words(productions)
    options: dict[str, list[_Option]] = {symbol: [] for symbol in shortest}
    shares: dict[str, list[float]] = {symbol: [] for symbol in shortest}
    for rule, weight in _by_whole_trees(productions).items():
        parent, labels = rule[0], labels_in(rule[1])
        words = len(rule[1]) + sum(shortest[label] - 1 for label in labels)
        options[parent].append(_Option(rule, labels[::-1], words - shortest[parent]))
        shares[parent].append(weight)
    bounds = {symbol: list(accumulate(weights)) for symbol, weights in shares.items()}
    draw = random.Random(seed).random

    def one() -> Derivation:
        goals, length, used = [start], shortest[start], Derivation()
        for _ in range(_MOST_STEPS):
            symbol = goals.pop()
            limits = bounds[symbol]
            chosen = options[symbol][bisect(limits, draw() * limits[-1], hi=len(limits) - 1)]
            goals += chosen.goals
            length += chosen.extra_words
            used.append(chosen.rule)
            if length > max_length:
                goals, length, used = [start], shortest[start], []
            elif not goals:
                return used
        raise InputError(
            f"{_MOST_STEPS:,} steps drew no sentence of at most {max_length} words; "
            f"raise {option('max_length')}, or list such sentences with {option('all', True)}"
        )

    while True:
        yield one()


def words_of(derivation: Derivation) -> list[str]:
    """The sentence, as the grammar spells it."""
    rules = iter(derivation)
    words, waiting = [], list(next(rules)[1][::-1])
    while waiting:
        if isinstance(child := waiting.pop(), Word):
            words.append(child.text)
        else:
            waiting += next(rules)[1][::-1]
    return words


def tree_of(derivation: Derivation) -> Tree:
    """Read backwards, a rule's children are finished before it."""
    finished: list[list[Tree | str]] = []  # a helper gives its children to its parent
    for parent, children in reversed(derivation):
        parts: list[Tree | str] = []
        for child in children:
            parts += [escape(child.text)] if isinstance(child, Word) else finished.pop()
        is_shown = not is_helper(parent)
        finished.append([Tree(escape(parent), parts or NO_WORDS)] if is_shown else parts)
    [[tree]] = finished
    assert isinstance(tree, Tree)
    return tree


def _by_whole_trees(productions: Productions) -> Productions:
    """Weigh each rule by all the trees that begin with it. Then every derivation ends, and a tree's
    chance is its share of all trees' weight. If that is infinite, weights are scaled first."""
    totals = total_weights(productions)
    if not (totals and all(totals.values())):
        productions = normalised(productions)
        totals = total_weights(productions)
    if not (totals and all(totals.values())):
        return productions
    return {
        rule: weight * math.prod(totals[label] for label in labels_in(rule[1]))
        for rule, weight in productions.items()
    }
