"""Compare two grammars' sentences, length by length, since no method decides it for all lengths.

The sentences of one symbol and one length are a node of an acyclic automaton. Equal sets share a
node, so two grammars agree on a length exactly if their start symbols have the same node there.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from pcfg_tool.grammar.formats.writing import Names
from pcfg_tool.grammar.rules import Child, Word
from pcfg_tool.grammar.symbols import Productions, nullable, useful
from pcfg_tool.grammar.transform.normal_form import binarised, without_empty

LONGEST = 30
MOST_STEPS = 2_000_000
_NOTHING, _END = 0, 1  # the sets with no sentence, and with the empty one alone


class Comparison(NamedTuple):
    """All sentences shorter than `length` agree. One of that length may be in one grammar alone."""

    length: int
    sentence: list[str] | None = None
    is_in_first: bool = False


class _TooMuchWork(Exception):
    pass


def compare(
    first: tuple[Productions, str], second: tuple[Productions, str], longest: int = LONGEST
) -> Comparison:
    """Look through the sentences of two grammars, each with its start symbol, up to a length."""
    rules = useful(*first), useful(*second)
    has_empty = first[1] in nullable(rules[0]), second[1] in nullable(rules[1])
    if has_empty[0] != has_empty[1]:
        return Comparison(0, [], has_empty[0])
    sets, length = _Sets(), 1
    twins = _twins(rules)
    languages = [
        _by_length({rule: 1.0 for rule in own if twins.isdisjoint(rule[1])}, start, sets)
        for own, (_, start) in zip(rules, (first, second))
    ]
    try:
        while length <= longest:
            one, other = map(next, languages)
            if one != other:
                return Comparison(length, *sets.difference(one, other))
            length += 1
    except _TooMuchWork:
        pass
    return Comparison(length)


def _twins(grammars: tuple[Productions, ...]) -> set[Child]:
    """The words that have just the tags of an earlier word, in every grammar, and add nothing."""
    uses: dict[Child, set[object]] = defaultdict(set)
    for number, rules in enumerate(grammars):
        for parent, children in rules:
            for child in children:
                if isinstance(child, Word):
                    uses[child].add(child if children[1:] else (number, parent))
    firsts: dict[frozenset[object], Child] = {}
    return {word for word, own in uses.items() if firsts.setdefault(frozenset(own), word) != word}


class _Sets:
    """Sets of equally long sentences. A node maps each first word to the node of what follows."""

    def __init__(self) -> None:
        self._nodes: list[dict[str, int]] = [{}, {}]
        self._numbers: dict[frozenset[tuple[str, int]], int] = {}
        self._unions: dict[tuple[int, int], int] = {}
        self._products: dict[tuple[int, int], int] = {}
        self._steps = 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > MOST_STEPS:
            raise _TooMuchWork

    def node(self, moves: dict[str, int]) -> int:
        self.spend(4 + len(moves))
        number = self._numbers.setdefault(frozenset(moves.items()), len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(moves)
        return number

    def union(self, one: int, other: int) -> int:
        if one == other or not (one and other):
            return one or other
        if (pair := (min(one, other), max(one, other))) not in self._unions:
            moves = dict(self._nodes[one])
            for word, rest in self._nodes[other].items():
                moves[word] = self.union(moves.get(word, _NOTHING), rest)
            self._unions[pair] = self.node(moves)
        return self._unions[pair]

    def product(self, left: int, right: int) -> int:
        """Each sentence of one set before each of the other; neither is empty."""
        if left == _END:
            return right
        if (left, right) not in self._products:
            moves = {word: self.product(rest, right) for word, rest in self._nodes[left].items()}
            self._products[left, right] = self.node(moves)
        return self._products[left, right]

    def difference(self, one: int, other: int) -> tuple[list[str], bool]:
        """The alphabet's first sentence that just one of two sets has, and whether `one` has it."""
        sentence = []
        while _END not in (one, other):
            left, right = self._nodes[one], self._nodes[other]
            sentence.append(word := min(w for w in left | right if left.get(w) != right.get(w)))
            one, other = left.get(word, _NOTHING), right.get(word, _NOTHING)
        return sentence, one == _END


def _by_length(rules: Productions, start: str, sets: _Sets) -> Iterator[int]:
    """The start symbol's sentences of 1, 2, 3 … words."""
    rules = without_empty(binarised(rules, Names(rules)), start, has_weights=False)
    pairs = [(parent, *children) for parent, children in rules if children[1:]]
    lifts: dict[Child, list[str]] = defaultdict(list)
    for parent, children in rules:
        if not children[1:]:
            lifts[children[0]].append(parent)
    words = dict.fromkeys(c for _, children in rules for c in children if isinstance(c, Word))
    level: dict[Child, int] = {word: sets.node({word.text: _END}) for word in words}
    levels: list[dict[Child, int]] = []
    while True:
        changed = list(level)
        for child in changed:
            sets.spend(len(parents := lifts.get(child, ())))
            for parent in parents:
                known = level.get(parent, _NOTHING)
                if (grown := sets.union(known, level[child])) != known:
                    level[parent] = grown
                    changed.append(parent)
        yield level.get(start, _NOTHING)
        levels.append(level)
        level = {}
        for lefts, rights in zip(levels, reversed(levels)):
            sets.spend(1 + len(pairs) // 4)
            for above, left, right in pairs:
                if left in lefts and right in rights:
                    joined = sets.product(lefts[left], rights[right])
                    level[above] = sets.union(level.get(above, _NOTHING), joined)
