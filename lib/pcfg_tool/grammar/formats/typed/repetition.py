"""Turn a right side with optional and repeated parts into plain rules.

The right side is a regular expression, and becomes a deterministic automaton (by Glushkov's
positions), so that each row of children is derived in one way only. A state that a loop passes
becomes a helper symbol: `NP -> Adj* N` gives `NP -> Adj NP…1 | N` and `NP…1 -> Adj NP…1 | N`.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.formats.typed.lexer import BAR, Part, Sign
from pcfg_tool.grammar.graphs import components
from pcfg_tool.grammar.rules import Child, Rule

_DEEPEST, _MOST_STATES = 100, 2000
_MOST_SPELLED_OUT = 16  # ways on from a state; with more it gets a helper, like one in a loop
_END = -1

_Positions = frozenset[int]
_Ways = list[tuple[tuple[Child, ...], float]]


class _Piece(NamedTuple):
    """The positions with which a part can begin and end, and whether it can be left out."""

    first: _Positions
    last: _Positions
    is_optional: bool


_NOTHING = _Piece(frozenset(), frozenset(), True)


def plain_rules(
    parent: str, parts: Sequence[Part], new_helper: Callable[[], str]
) -> Iterator[tuple[Rule, float]]:
    """Each rule, with its chance if all ways on from a state are equally likely."""
    moves, accepting = _Expression(parts).automaton()
    graph = {state: list(own.values()) for state, own in moves.items()}
    ways: dict[str, _Ways] = {}  # each begins with a child: stopping is left to the state before
    shown: dict[str, _Ways] = {}

    def ways_from(state: str) -> _Ways:
        found: _Ways = []
        for child, target in moves[state].items():
            going_on = len(moves[target]) / (len(moves[target]) + (target in accepting))
            found += [((child, *rest), going_on * share) for rest, share in shown[target]]
            found += [((child,), 1 - going_on)] * (target in accepting)
        return [(children, share / len(moves[state])) for children, share in found]

    for group in components(graph):
        is_loop = len(group) > 1 or group[0] in graph[group[0]]
        helpers = {state: new_helper() for state in group if is_loop}
        shown |= {state: [((helper,), 1.0)] for state, helper in helpers.items()}
        for state in group:
            ways[state] = ways_from(state)
            if not is_loop and len(ways[state]) > _MOST_SPELLED_OUT and state != "0":
                helpers[state] = new_helper()
            shown[state] = [((helpers[state],), 1.0)] if state in helpers else ways[state]
        for state, helper in helpers.items():
            yield from (((helper, children), share) for children, share in ways[state])
    stopping = ("0" in accepting) / (len(moves["0"]) + 1)
    yield from (((parent, children), (1 - stopping) * share) for children, share in ways["0"])
    if stopping:
        yield (parent, ()), stopping


class _Expression:
    """Reads parts whose brackets pair up, and notes which child can follow which."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self._waiting = list(reversed(parts))
        self._children: list[Child] = []
        self._followers: list[set[int]] = []
        whole, _ = self._choice(0)
        for position in whole.last:
            self._followers[position].add(_END)
        self._start = whole.first | {_END} if whole.is_optional else whole.first

    def automaton(self) -> tuple[dict[str, dict[Child, str]], set[str]]:
        """Each state's moves, from state "0", and the states where a right side may end."""
        names = {self._start: "0"}
        moves: dict[str, dict[Child, str]] = {}
        waiting, numbers = [self._start], map(str, count(1))
        for state in waiting:
            targets: dict[Child, set[int]] = {}
            for position in sorted(state - {_END}):
                targets.setdefault(self._children[position], set()).update(
                    self._followers[position]
                )
            for target in map(frozenset, targets.values()):
                if target not in names:
                    names[target] = next(numbers)
                    waiting.append(target)
            moves[names[state]] = {child: names[frozenset(to)] for child, to in targets.items()}
            if len(names) > _MOST_STATES + len(self._children):
                raise InputError(
                    "its parts combine in too many ways; give some a rule of their own"
                )
        return moves, {name for state, name in names.items() if _END in state}

    def _choice(self, depth: int) -> tuple[_Piece, bool]:
        """Up to a closing bracket or the end; and whether there were alternatives."""
        if depth > _DEEPEST:
            raise InputError(f"brackets are nested more than {_DEEPEST} levels deep")
        rows = [_NOTHING]
        while self._waiting:
            part = self._waiting.pop()
            if part == BAR:
                rows.append(_NOTHING)
            elif isinstance(part, Sign) and part.text in ")]}":
                break
            else:
                rows[-1] = self._joined(rows[-1], self._piece(part, depth))
        firsts, lasts, optional = zip(*rows)
        piece = _Piece(frozenset().union(*firsts), frozenset().union(*lasts), any(optional))
        return piece, len(rows) > 1

    def _piece(self, part: Part, depth: int) -> _Piece:
        if isinstance(part, float):
            raise InputError("a weight within brackets; give that part a rule of its own")
        implied = ""
        if isinstance(part, Sign):
            piece, is_choice = self._choice(depth + 1)
            implied = {"(": "" if is_choice else "?", "[": "?", "{": "*"}[part.text]
        else:
            own = frozenset([len(self._children)])
            piece = _Piece(own, own, False)
            self._children.append(part)
            self._followers.append(set())
        suffixes = ""
        while self._waiting and isinstance(sign := self._waiting[-1], Sign) and sign.text in "*+?":
            suffixes += sign.text
            self._waiting.pop()
        if suffixes and not (isinstance(part, Sign) and part.text == "["):
            implied = ""
        marks = set(implied + suffixes)
        if marks & {"*", "+"}:
            self._joined(piece, piece)
        return piece._replace(is_optional=piece.is_optional or bool(marks & {"*", "?"}))

    def _joined(self, left: _Piece, right: _Piece) -> _Piece:
        for position in left.last:
            self._followers[position] |= right.first
        return _Piece(
            left.first | right.first if left.is_optional else left.first,
            left.last | right.last if right.is_optional else right.last,
            left.is_optional and right.is_optional,
        )
