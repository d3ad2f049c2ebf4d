"""Recursive descent: expand the leftmost goal by each of its rules, and match words as they come.

Left recursion ends because every goal needs a word: a stack that needs more than are left is dead.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import compress

from pcfg_tool.grammar.rules import Child, Word
from pcfg_tool.grammar.symbols import fewest_words
from pcfg_tool.parsers.backtracking.search import Option, Phrase, Search, State, assembled
from pcfg_tool.parsers.traces.stream import Use


class TopDown(Search):
    """The stack holds what is still to be found, the next goal first."""

    rule_verb, word_verb = "expand", "match"

    def ends(self) -> tuple[State, tuple[Child, ...]]:
        """From the start symbol to an empty stack."""
        return State((self.start,), 0), ()

    def moves(self, state: State) -> Iterator[Option]:
        """A goal that cannot begin with the next word has none."""
        goals, position, chain = state
        unread = len(self.sentence) - position
        if not (goals and unread and self.sentence[position] in self.beginnings(goals[0])):
            return
        goal, rest = goals[0], goals[1:]
        if isinstance(goal, Word):
            yield None, State(rest, position + 1)
        elif (longer := self.linked(chain, str(goal))) is not None:
            room = unread - sum(map(self._needs.__getitem__, rest))
            for rule in self.by_parent[goal]:
                for is_solid in self._choices(rule[1], room):
                    if new := tuple(compress(rule[1], is_solid)):
                        after = State(new + rest, position, () if new[1:] else longer)
                        yield Use(rule, is_solid), after

    def phrase(self, uses: list[Use]) -> Phrase:
        """The rules were used from the root down, and from left to right."""
        return assembled(reversed(uses), -1)

    def _choices(self, children: tuple[Child, ...], room: int) -> Iterator[tuple[bool, ...]]:
        """Each choice of the children that have words, if they need no more than `room`."""
        self.steps.take()
        if self.nullable.isdisjoint(children):
            if sum(map(self._needs.__getitem__, children)) <= room:
                yield (True,) * len(children)
        elif room >= 0:
            for rest in self._choices(children[1:], room - self._needs[children[0]]):
                yield True, *rest
            if children[0] in self.nullable:
                for rest in self._choices(children[1:], room):
                    yield False, *rest

    @cached_property
    def _needs(self) -> dict[Child, int]:
        needs: dict[Child, int] = dict.fromkeys(self.sentence, 1)
        return needs | {symbol: words or 1 for symbol, words in fewest_words(self.rules).items()}
