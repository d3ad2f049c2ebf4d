"""Find all phrases bottom-up, one start at a time from right to left.

When a phrase is found, everything to its right is known. So a rule is begun only if its second
child is there too, which spares most of the unifications of a left-to-right parser.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcfg_tool.grammar.features.matcher import Category, Matcher, Shelves, State
from pcfg_tool.grammar.features.notation import FeatureRule
from pcfg_tool.grammar.features.structures import freeze, thaw
from pcfg_tool.parsers.steps import Steps


class Phrase:
    """A category or a word over a span, with the complete edges that make it."""

    __slots__ = ("category", "edges", "end", "start")

    def __init__(self, category: Category, start: int, end: int) -> None:
        self.category, self.start, self.end = category, start, end
        self.edges: list[Edge] = []


class Edge(NamedTuple):
    """The first children of a rule. Each way to them is a shorter edge and one more phrase."""

    rule: int
    state: State
    end: int
    ways: list[tuple["Edge | None", Phrase]]


class Opening(NamedTuple):
    """A rule before its first child."""

    rule: int
    state: State
    second: Category | None


class RuleIndex:
    """A grammar's rules by their first child. It learns from each sentence."""

    def __init__(self, rules: list[FeatureRule]) -> None:
        self.matcher = Matcher()
        self.empty: list[Opening] = []
        self._shelves = Shelves[Opening]()
        self._known: dict[Category, list[Opening]] = {}
        for number, rule in enumerate(rules):
            values = thaw(rule)
            second = self.matcher.category(freeze(values[2:3])[0]) if len(rule) > 2 else None
            opening = Opening(number, self.matcher.state(rule, values), second)
            if opening.state.is_complete:
                self.empty.append(opening)
            else:
                self._shelves.add(opening.state.next, opening)

    def openings(self, first: Category) -> list[Opening]:
        """The rules that may begin with a category."""
        if first not in self._known:
            self._known[first] = self._shelves.matching(first)
        return self._known[first]


class Column:
    """All that begins at one position. `columns` has the later ones, and takes this one."""

    def __init__(
        self, index: RuleIndex, columns: dict[int, "Column"], start: int, steps: Steps
    ) -> None:
        self.phrases: dict[tuple[Category, int], Phrase] = {}
        self._index, self._columns, self._start, self._steps = index, columns, start, steps
        self._shelves = Shelves[Phrase]()
        self._matches: dict[Category, list[Phrase]] = {}
        self._edges: dict[tuple[int, State, int], Edge] = {}
        self._wordless_edges = Shelves[Edge]()
        self._agenda: list[Phrase | Edge] = []
        columns[start] = self

    def fill(self, word: str | None) -> None:
        """Find the phrases that begin with this word, and the empty ones."""
        self._agenda += [Edge(rule, state, self._start, []) for rule, state, _ in self._index.empty]
        if word is not None:
            self._agenda.append(
                Phrase(self._index.matcher.category(word), self._start, self._start + 1)
            )
        while self._agenda:
            self._steps.take()
            item = self._agenda.pop()
            if isinstance(item, Phrase):
                self._use(item)
            elif item.state.is_complete:
                self._complete(item)
            else:
                self._extend(item)
        self._edges = {}

    def matching(self, wanted: Category) -> list[Phrase]:
        """The phrases of a filled column that may match a category."""
        if wanted not in self._matches:
            self._matches[wanted] = self._shelves.matching(wanted)
        return self._matches[wanted]

    def _use(self, phrase: Phrase) -> None:
        self._shelves.add(phrase.category, phrase)
        following = self._columns[phrase.end]
        for rule, state, second in self._index.openings(phrase.category):
            if second is None or following is self or following.matching(second):
                self._join(rule, state, None, phrase)
        for edge in self._wordless_edges.matching(phrase.category):
            self._join(edge.rule, edge.state, edge, phrase)

    def _complete(self, edge: Edge) -> None:
        key = (edge.state.next, edge.end)
        if key not in self.phrases:
            self.phrases[key] = Phrase(edge.state.next, self._start, edge.end)
            self._agenda.append(self.phrases[key])
        self.phrases[key].edges.append(edge)

    def _extend(self, edge: Edge) -> None:
        if edge.end == self._start:
            self._wordless_edges.add(edge.state.next, edge)
            phrases = self._shelves.matching(edge.state.next)
        else:
            phrases = self._columns[edge.end].matching(edge.state.next)
        for phrase in phrases:
            self._join(edge.rule, edge.state, edge, phrase)

    def _join(self, rule: int, state: State, before: Edge | None, phrase: Phrase) -> None:
        if after := self._index.matcher.advance(state, phrase.category):
            key = (rule, after, phrase.end)
            if key not in self._edges:
                self._edges[key] = Edge(*key, [])
                self._agenda.append(self._edges[key])
            self._edges[key].ways.append((before, phrase))


def find_phrases(index: RuleIndex, words: Sequence[str], steps: Steps) -> list[Phrase]:
    """Every phrase in a sentence."""
    columns: dict[int, Column] = {}
    for start, word in reversed(list(enumerate([*words, None]))):
        Column(index, columns, start, steps).fill(word)
    return [phrase for column in columns.values() for phrase in column.phrases.values()]


def child_sequences(edge: Edge | None) -> Iterator[tuple[Phrase, ...]]:
    """Each row of phrases that an edge stands for."""
    if edge is None or not edge.ways:
        yield ()
    else:
        for before, phrase in edge.ways:
            for others in child_sequences(before):
                yield (*others, phrase)
