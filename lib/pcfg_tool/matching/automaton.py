"""Match with a deterministic finite automaton, built only as far as the text leads.

A state is a set of places in the grammar's networks, each with the calls that led there. Calls
nest to a bounded depth, so the states are finite. They share their calls, so a grammar that would
be an exponentially long regular expression stays small.
"""

from collections.abc import Sequence

from pcfg_tool.grammar.analysis.regular import Alternatives
from pcfg_tool.matching.network import Node, networks
from pcfg_tool.matching.terminals import Kind, Span

_Place = tuple[Node, "_Call"]

# Past this many places in all states and calls, they are forgotten and built again as needed.
MOST_PLACES = 1 << 19
# Scans that overshoot their match by fewer tokens are cheaper to repeat than to remember.
LONG_OVERSHOOT = 16


class _Call:
    """A phrase under way: the node that ends it, and the places that go on from there."""

    __slots__ = ("callers", "last")

    def __init__(self, last: Node, callers: frozenset[_Place]) -> None:
        self.last = last
        self.callers = callers


class _State:
    """The places that wait for a token, and the moves found so far. None is a dead end."""

    __slots__ = ("accepts", "moves", "places")

    def __init__(self, places: frozenset[_Place], accepts: bool) -> None:
        self.places = places
        self.accepts = accepts
        self.moves: dict[Kind, _State | None] = {}


class Automaton:
    """Finds spans for a grammar with no self-embedding, given as its essential rules."""

    def __init__(self, rules: Alternatives, start: str) -> None:
        self._networks = networks(rules)
        self._states: dict[tuple[frozenset[_Place], bool], _State] = {}
        self._calls: dict[tuple[Node, frozenset[_Place]], _Call] = {}
        self._size = 0
        first, last = Node(), Node()
        if start in rules:
            first.calls[start] = [last]
        self._goal = (last, _Call(last, frozenset()))
        self._start = self._state([(first, self._goal[1])])

    def spans(self, kinds: Sequence[Kind]) -> list[Span]:
        """The leftmost longest spans, in time linear in the tokens.

        A scan stops where an earlier one was in the same state and found no more (Reps 1998).
        """
        found = []
        hopeless: set[tuple[_State, int]] = set()
        length, free = len(kinds), 0
        for start, kind in enumerate(kinds):
            if not kind or start < free:
                continue
            state, at, end = self._start, start, start
            while at < length:
                try:
                    following = state.moves[kinds[at]]
                except KeyError:
                    following = self._move(state, kinds[at])
                if following is None:
                    break
                state = following
                at += 1
                if state.accepts:
                    end = at
                elif hopeless and (state, at) in hopeless:
                    break
            if at - end > LONG_OVERSHOOT:
                hopeless.update(self._path(kinds, start, at)[end - start :])
            if end > start:
                found.append((start, end))
                free = end
        return found

    def _path(self, kinds: Sequence[Kind], start: int, end: int) -> list[tuple[_State, int]]:
        """The states that a scan went through, each with the position after its token."""
        path = []
        state = self._start
        for at in range(start, end):
            following = state.moves.get(kinds[at]) or self._move(state, kinds[at])
            assert following is not None
            state = following
            path.append((state, at + 1))
        return path

    def _move(self, state: _State, kind: Kind) -> _State | None:
        if self._size > MOST_PLACES:
            self._forget()
        places = [
            (end, call)
            for node, call in state.places
            for terminal in kind
            for end in node.reads.get(terminal, ())
        ]
        following = state.moves[kind] = self._state(places) if places else None
        return following

    def _forget(self) -> None:
        for state in (self._start, *self._states.values()):
            state.moves.clear()
        self._states.clear()
        self._calls.clear()
        self._size = 0

    def _state(self, places: list[_Place]) -> _State:
        """The state of all that these places reach without a token."""
        reached: set[_Place] = set()
        callers: dict[str, set[_Place]] = {}
        self._spread(places, reached, callers, may_return=True)
        while callers:
            # The highest first, so that one call serves all of a symbol's callers.
            symbol = max(callers, key=lambda symbol: self._networks[symbol].rank)
            network = self._networks[symbol]
            call = self._call(network.last, frozenset(callers.pop(symbol)))
            self._spread([(network.first, call)], reached, callers, may_return=False)
        key = frozenset(place for place in reached if place[0].reads), self._goal in reached
        if key not in self._states:
            self._states[key] = _State(*key)
            self._size += len(key[0]) + 1
        return self._states[key]

    def _call(self, last: Node, callers: frozenset[_Place]) -> _Call:
        if (last, callers) not in self._calls:
            self._calls[last, callers] = _Call(last, callers)
            self._size += len(callers)
        return self._calls[last, callers]

    def _spread(
        self,
        agenda: list[_Place],
        reached: set[_Place],
        callers: dict[str, set[_Place]],
        may_return: bool,
    ) -> None:
        """Follow jumps, and note calls. A new call need not return: its callers step past it."""
        while agenda:
            if (place := agenda.pop()) in reached:
                continue
            reached.add(place)
            node, call = place
            if may_return and node is call.last:
                agenda += call.callers
            for end in node.jumps:
                agenda.append((end, call))
            for symbol, ends in node.calls.items():
                after = [(end, call) for end in ends]
                callers.setdefault(symbol, set()).update(after)
                if self._networks[symbol].may_be_empty:
                    agenda += after
