"""Shift-reduce: replace the top of the stack by a rule's parent, or else shift the next word."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from pcfg_tool.grammar.rules import Child, Rule
from pcfg_tool.parsers.backtracking.search import Option, Phrase, Search, State, assembled
from pcfg_tool.parsers.traces.stream import Use

_Row = tuple[Child, ...]


class ShiftReduce(Search):
    """The stack holds what has been found, the latest phrase last."""

    rule_verb, word_verb = "reduce", "shift"

    def ends(self) -> tuple[State, _Row]:
        """From an empty stack to the start symbol."""
        return State((), 0), (self.start,)

    def moves(self, state: State) -> Iterator[Option]:
        """No word is shifted onto a top that could never be reduced from under it."""
        stack, position, chain = state
        for rule in self._ending_with[stack[-1]] if stack else ():
            for is_solid, rest in self._matches(rule[1], stack):
                taken = len(stack) - len(rest)
                longer = self.linked(chain if taken == 1 else (), rule[0])
                if taken and longer is not None:
                    yield Use(rule, is_solid), State((*rest, rule[0]), position, longer)
        if position < len(self.sentence):
            shifted = (*stack, self.sentence[position])
            top = (None, *shifted)[-3:]
            if all(above in self._followers[below] for below, above in pairwise(top)):
                yield None, State(shifted, position + 1)

    def phrase(self, uses: list[Use]) -> Phrase:
        """The rules were used from the words up, and from left to right."""
        return assembled(uses, 1)

    def _matches(self, children: _Row, stack: _Row) -> Iterator[tuple[tuple[bool, ...], _Row]]:
        """Each way to take a rule's children off the stack, and what it leaves."""
        self.steps.take()
        if self.nullable.isdisjoint(children):
            kept = len(stack) - len(children)
            if stack[kept:] == children:
                yield (True,) * len(children), stack[:kept]
            return
        if stack[-1:] == children[-1:]:
            for is_solid, rest in self._matches(children[:-1], stack[:-1]):
                yield (*is_solid, True), rest
        if children[-1] in self.nullable:
            for is_solid, rest in self._matches(children[:-1], stack):
                yield (*is_solid, False), rest

    @cached_property
    def _ending_with(self) -> dict[Child, dict[Rule, None]]:
        rules: dict[Child, dict[Rule, None]] = defaultdict(dict)
        for rule in self.rules:
            for child in self.leading(reversed(rule[1])):
                rules[child][rule] = None
        return rules

    @cached_property
    def _followers(self) -> dict[Child | None, set[Child]]:
        """What may lie right above each symbol on the stack; None is its floor."""
        followers: dict[Child | None, set[Child]] = defaultdict(set)
        followers[None] = self.beginnings(self.start)
        for _, children in self.rules:
            for place, child in enumerate(children, 1):
                for sibling in self.leading(children[place:]):
                    followers[child] |= self.beginnings(sibling)
        return followers
