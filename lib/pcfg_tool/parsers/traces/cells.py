"""CYK on the grammar's own rules: each cell's items, and the ways to build them.

A long rule is read from left to right, so the chart also holds the beginnings of rules.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from itertools import islice
from typing import TypeVar

from pcfg_tool.grammar.graphs import components
from pcfg_tool.grammar.rules import Child, Rule, Word
from pcfg_tool.grammar.symbols import only_children
from pcfg_tool.parsers.plain import Task
from pcfg_tool.parsers.traces.semirings import SEMIRINGS, Values, chains, empty_values
from pcfg_tool.parsers.traces.stream import Inference, Item, Measure

MOST_WAYS = 24  # that are listed for one item
MOST_RULES = 1000  # past so many, not counting the lexicon, only an item's best way is listed
_ROUNDING = 1e-9
Keeps = Callable[[Item], bool]
_Way = tuple[Rule, tuple[Item, ...]]
_Key = TypeVar("_Key")


class _Prefix:
    """The first children of some rules: a node in the trie of all rules."""

    __slots__ = ("before", "last", "longer", "rules")

    def __init__(self, before: "_Prefix | None" = None, last: Child = "") -> None:
        self.before, self.last = before, last
        self.longer: dict[Child, _Prefix] = {}
        self.rules: list[Rule] = []  # that have just these children


_Prefixes = dict[_Prefix, float]


def cells(task: Task, measure: Measure, keeps: Keeps | None = None) -> Iterator[Inference]:
    """The steps for each cell, shorter spans first. `keeps` is a beam."""
    chart = _Chart(task, measure)
    for length in range(1, len(task.sentence) + 1):
        for start, end in enumerate(range(length, len(task.sentence) + 1)):
            chart.fill(start, end, keeps)
            yield from list(chart.steps(start, end)) or [Inference("empty", Item("", start, end))]


class _Chart:
    def __init__(self, task: Task, measure: Measure) -> None:
        self._sentence, self._measure = task.sentence, measure
        self._semiring = semiring = SEMIRINGS[measure]
        self._weights = {rule: semiring.of_weight(weight) for rule, weight in task.rules.items()}
        self._places = {rule: place for place, rule in enumerate(task.rules)}
        size = sum([*map(type, children)] != [Word] for _, children in task.rules)
        self._most_ways = MOST_WAYS if size <= MOST_RULES else 1
        self._empty = empty_values(task.rules, measure)
        self._openings = self._past_empty_children({_trie(task): semiring.one})
        spans = [(position, position) for position in range(len(task.sentence) + 1)]
        self._items = dict.fromkeys(spans, self._empty)
        self._prefixes = dict.fromkeys(spans, self._openings)
        below = only_children(task.rules, set(map(str, self._empty)))
        lifted = dict.fromkeys(child for children in below.values() for child in children)
        below = {**{child: [] for child in lifted}, **below}
        self._heights = {s: at for at, group in enumerate(components(below)) for s in group}
        lifts: dict[Child, Values] = {
            child: self._completed(self._alone({child: semiring.one})) for child in lifted
        }
        self._chains = chains(lifts, semiring)

    def fill(self, start: int, end: int, keeps: Keeps | None) -> None:
        """Work out a cell's values, once all shorter spans have theirs."""
        word: Values = {self._sentence[start]: self._semiring.one} if end == start + 1 else {}
        prefixes = self._joined({}, self._openings, word)
        for split in range(start + 1, end):
            self._joined(prefixes, self._prefixes[start, split], self._items[split, end])
        items = self._completed(self._past_empty_children(prefixes))
        for child, value in list(items.items()):
            for ancestor, chain in self._chains.get(child, {}).items():
                self._add(items, ancestor, self._semiring.times(value, chain))
        if keeps:
            items = {s: value for s, value in items.items() if keeps(Item(s, start, end))}
        for prefix, value in self._alone(items).items():
            self._add(prefixes, prefix, value)
        self._items[start, end], self._prefixes[start, end] = items | word, prefixes

    def steps(self, start: int, end: int) -> Iterator[Inference]:
        """The ways to build a cell's items. Each comes after a way to build its parts."""
        listed = self._ways(start, end)
        waiting = [way for ways in listed.values() for way in ways[: self._most_ways]]
        waiting.sort(key=self._order)
        values: Values = {}
        is_stuck = False  # all listed ways that are left go round a cycle
        while waiting:
            postponed = []
            for rule, parts in waiting:
                lifted = (p.symbol for p in parts if p.start == start and p.end == end)
                if is_stuck or all(isinstance(s, Word) or s in values for s in lifted):
                    yield self._step(Item(rule[0], start, end), rule, parts, values)
                else:
                    postponed.append((rule, parts))
            waiting, is_stuck = postponed, len(postponed) == len(waiting)
        for symbol, ways in listed.items():
            if len(ways) > self._most_ways:
                yield Inference("more", Item(symbol, start, end), self._items[start, end][symbol])

    def _order(self, way: _Way) -> tuple[object, ...]:
        rule, parts = way
        return self._heights.get(rule[0], -1), [p.end for p in parts], self._places[rule]

    def _step(self, item: Item, rule: Rule, parts: tuple[Item, ...], values: Values) -> Inference:
        phrases = (part for part in parts if not isinstance(part.symbol, Word))
        factors = self._weights[rule], *(self._items[p.start, p.end][p.symbol] for p in phrases)
        product = reduce(self._semiring.times, factors)
        if item.symbol not in values:
            action = "add"
        elif self._measure in ("sum", "count"):
            action = "sum"
        elif abs(gain := product - values[item.symbol]) < _ROUNDING:
            action = "tie"
        else:
            action = "raise" if gain > 0 else "lose"
        self._add(values, item.symbol, product)
        return Inference(action, item, values[item.symbol], rule, parts, factors, product)

    def _ways(self, start: int, end: int) -> dict[Child, list[_Way]]:
        """For each item, its best way and others: one more than are listed, if it has so many."""
        ranked = [
            (self._semiring.times(value, self._weights[rule]), rule, prefix)
            for prefix, value in self._prefixes[start, end].items()
            for rule in prefix.rules
            if rule[0] in self._items[start, end]
        ]
        ways: dict[Child, list[_Way]] = {}
        enough = 1 if self._most_ways == 1 and self._measure == "best" else self._most_ways + 1
        for _, rule, prefix in sorted(ranked, key=lambda entry: -entry[0]):
            own = ways.setdefault(rule[0], [])
            if room := enough - len(own):
                own += [(rule, parts) for parts in islice(self._parts(prefix, start, end), room)]
        return ways

    def _parts(self, prefix: _Prefix, start: int, end: int) -> Iterator[tuple[Item, ...]]:
        """Each way to share a span among a prefix's children, the best first."""
        if (before := prefix.before) is None:
            yield ()
            return
        splits = {
            split: self._semiring.times(self._prefixes[start, split][before], last)
            for split in range(start, end + 1)
            if before in self._prefixes[start, split]
            and (last := self._items[split, end].get(prefix.last)) is not None
        }
        for split in sorted(splits, key=lambda split: -splits[split]):
            for parts in self._parts(before, start, split):
                yield *parts, Item(prefix.last, split, end)

    def _alone(self, items: Values) -> _Prefixes:
        """The prefixes in which one of the items has all the words."""
        return self._past_empty_children(self._joined({}, self._openings, items))

    def _past_empty_children(self, prefixes: _Prefixes) -> _Prefixes:
        latest = prefixes
        while self._empty and (latest := self._joined({}, latest, self._empty)):
            for prefix, value in latest.items():
                self._add(prefixes, prefix, value)
        return prefixes

    def _joined(self, found: _Prefixes, prefixes: _Prefixes, items: Values) -> _Prefixes:
        """`found`, with each prefix that one of the items makes longer."""
        for prefix, value in prefixes.items():
            longer = prefix.longer
            for child in longer if len(longer) < len(items) else items:
                if child in longer and child in items:
                    self._add(found, longer[child], self._semiring.times(value, items[child]))
        return found

    def _completed(self, prefixes: _Prefixes) -> Values:
        items: Values = {}
        for prefix, value in prefixes.items():
            for rule in prefix.rules:
                self._add(items, rule[0], self._semiring.times(value, self._weights[rule]))
        return items

    def _add(self, values: dict[_Key, float], key: _Key, value: float) -> None:
        values[key] = self._semiring.plus(values[key], value) if key in values else value


def _trie(task: Task) -> _Prefix:
    root = _Prefix()
    for rule in task.rules:
        prefix = root
        for child in rule[1]:
            if child not in prefix.longer:
                prefix.longer[child] = _Prefix(prefix, child)
            prefix = prefix.longer[child]
        prefix.rules.append(rule)
    return root
