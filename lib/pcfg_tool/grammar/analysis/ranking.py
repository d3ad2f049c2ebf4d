"""List a grammar's trees or sentences lazily, the most probable first.

This is A* from the words upwards: a phrase is built only when the best tree around it is due. Each
symbol has a shelf of phrases for each length, best first, and a rule joins two shelves pair by
pair, proposing the neighbours of each pair that is taken (Huang and Chiang 2005).
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from pcfg_tool.grammar.formats.writing import Names
from pcfg_tool.grammar.rules import Child, Rule, Word, is_helper
from pcfg_tool.grammar.symbols import Productions, cheapest, labels_in, useful, word_counts
from pcfg_tool.grammar.transform.normal_form import binarised
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import NO_WORDS, escape

Parts = tuple[Tree | str, ...]
_UNIT = 2**50  # costs are whole numbers, so that equal sums tie exactly


def ranked_trees(
    productions: Productions,
    start: str,
    max_length: float = math.inf,
    label: Callable[[str], str] = escape,
) -> Iterator[tuple[Tree, float]]:
    """Each tree and its log weight. No weight may be above 1. An empty `label` hides a symbol."""
    own = {parent for parent, _ in productions if not is_helper(parent)}

    def build(symbol: str, parts: Parts) -> Parts:
        if symbol not in own or not label(symbol):
            return parts
        children = [escape(part) if isinstance(part, str) else part for part in parts]
        return (Tree(label(symbol), children or NO_WORDS),)

    for [tree], log_weight in _Ranking(productions, start, max_length, build).results():
        assert isinstance(tree, Tree)
        yield tree, log_weight


def ranked_sentences(
    productions: Productions, start: str, max_length: float = math.inf
) -> Iterator[tuple[list[str], float]]:
    """Each sentence once, with the log weight of its best tree."""
    met: set[tuple[str, Parts]] = set()

    def build(symbol: str, words: Parts) -> Parts | None:
        if (symbol, words) in met:
            return None
        met.add((symbol, words))
        return words

    for words, log_weight in _Ranking(productions, start, max_length, build).results():
        yield list(map(str, words)), log_weight


class _Phrase(NamedTuple):
    cost: int
    serial: int  # among its symbol's phrases. Low ones win ties, so that none waits for ever.
    parts: Parts


class _Shelf(NamedTuple):
    length: int
    phrases: list[_Phrase]
    waiting: list["_Candidate"]  # for the next phrase


class _Candidate(NamedTuple):
    rule: int
    shelves: tuple[_Shelf, ...]
    ranks: tuple[int, ...]


class _Ranking:
    """`build` makes a phrase's parts from those of its children, or turns it down with None."""

    def __init__(
        self,
        productions: Productions,
        start: str,
        max_length: float,
        build: Callable[[str, Parts], Parts | None],
    ) -> None:
        pairs = binarised(useful(productions, start), Names(productions))
        self._rules, self._start, self._build = list(pairs), start, build
        self._costs = [round(-math.log(weight) * _UNIT) for weight in pairs.values()]
        self._outside = _cheapest_contexts(self._rules, self._costs, start)
        self._room: dict[str, float] = dict.fromkeys(self._outside, max_length)
        if max_length < math.inf:
            around = _cheapest_contexts(self._rules, word_counts(self._rules), start)
            self._room = {symbol: max_length - words for symbol, words in around.items()}
        self._users: dict[Child, list[tuple[int, int]]] = defaultdict(list)
        for rule, (_, children) in enumerate(self._rules):
            for place, child in enumerate(children):
                self._users[child].append((rule, place))
        self._shelves: dict[Child, dict[int, _Shelf]] = defaultdict(dict)
        self._serials = Counter[Child]()
        self._queue: list[tuple[int, int, int, _Candidate]] = []
        self._order = count()

    def results(self) -> Iterator[tuple[Parts, float]]:
        """The phrases of the start symbol."""
        for child in self._users:
            if isinstance(child, Word):
                self._shelve(child, 1, 0, (child.text,))
        for rule, (_, children) in enumerate(self._rules):
            if not children:
                self._open(rule, ())
        while self._queue:
            priority, _, _, (rule, shelves, ranks) = heappop(self._queue)
            if ranks:
                self._propose(_Candidate(rule, shelves, (*ranks[:-1], ranks[-1] + 1)))
            if ranks[1:] == (0,):
                self._propose(_Candidate(rule, shelves, (ranks[0] + 1, 0)))
            parent = self._rules[rule][0]
            below = (shelf.phrases[rank].parts for shelf, rank in zip(shelves, ranks))
            if (parts := self._build(parent, sum(below, ()))) is not None:
                cost = priority - self._outside[parent]
                self._shelve(parent, sum(shelf.length for shelf in shelves), cost, parts)
                if parent == self._start:
                    yield parts, -cost / _UNIT

    def _shelve(self, symbol: Child, length: int, cost: int, parts: Parts) -> None:
        shelf = self._shelves[symbol].setdefault(length, _Shelf(length, [], []))
        shelf.phrases.append(_Phrase(cost, self._serials[symbol], parts))
        self._serials[symbol] += 1
        woken, shelf.waiting[:] = shelf.waiting[:], []
        for candidate in woken:
            self._propose(candidate)
        for rule, place in self._users.get(symbol, ()) if len(shelf.phrases) == 1 else ():
            children = self._rules[rule][1]
            if len(children) == 1:
                self._open(rule, (shelf,))
                continue
            for other in self._shelves[children[1 - place]].values():
                if not (place and other is shelf):
                    self._open(rule, (other, shelf) if place else (shelf, other))

    def _open(self, rule: int, shelves: tuple[_Shelf, ...]) -> None:
        if sum(shelf.length for shelf in shelves) <= self._room[self._rules[rule][0]]:
            self._propose(_Candidate(rule, shelves, (0,) * len(shelves)))

    def _propose(self, candidate: _Candidate) -> None:
        rule, shelves, ranks = candidate
        priority, serials = self._costs[rule] + self._outside[self._rules[rule][0]], 0
        for shelf, rank in zip(shelves, ranks):
            if rank == len(shelf.phrases):
                shelf.waiting.append(candidate)
                return
            priority += shelf.phrases[rank].cost
            serials += shelf.phrases[rank].serial
        heappush(self._queue, (priority, serials, next(self._order), candidate))


def _cheapest_contexts(rules: Sequence[Rule], costs: Sequence[int], start: str) -> dict[str, int]:
    """The least cost of the rest of a tree around each symbol: the same search, downwards."""
    inside = cheapest(rules, costs)
    downwards: list[Rule] = [(start, ())]
    steps = [0]
    for (parent, children), cost in zip(rules, costs):
        labels = labels_in(children)
        whole = cost + sum(inside[label] for label in labels)
        downwards += [(label, (parent,)) for label in labels]
        steps += [whole - inside[label] for label in labels]
    return cheapest(downwards, steps)
