"""Regular expressions that always answer, also where `re` would backtrack for ever.

`re` gets every text so short that it can try all ways through the expression. A longer one goes to
a search in the same order that never comes to one state twice, and so takes polynomial time.
"""

import importlib
import re
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import Any

from pcfg_tool.errors import InputError, quoted

# The syntax must be exactly that of `re`, which has no public way to its parse trees.
_PARSER, _COMPILER = map(importlib.import_module, ("re._parser", "re._compiler"))
_MOST_WAYS = 1e6
_MOST_STATES = 2_000_000

_Marks = tuple[int, ...]  # where each group starts and ends; -1 if it has not matched


class _Node:
    """One of `re`'s operations, with its numbers and its parts."""

    def __init__(self, kind: str, *arguments: Any, parts: tuple["_Node", ...] = ()) -> None:
        self.kind, self.arguments, self.parts = kind, arguments, parts

    @cached_property
    def compiled(self) -> Any:
        """A node of one character or anchor, which `re` judges."""
        item, flags = self.arguments
        return _COMPILER.compile(_PARSER.SubPattern(_PARSER.State(), [item]), flags)

    @cached_property
    def safe_length(self) -> int:
        """Up to this many characters, `re` soon tries all ways through it."""
        lengths = (1 << 40, 1 << 16, 512, 64, 32, 16, 8, 4)
        return next((length for length in lengths if self.ways(length) <= _MOST_WAYS), -1)

    def ways(self, length: int) -> float:
        """At most how many ways `re` tries through this in a text, up to just over _MOST_WAYS."""
        ways = [part.ways(length) if part.parts else 1 for part in self.parts]
        if self.kind == "REPEAT":
            least, most, _, may_be_empty = self.arguments
            turns = min(most, least + length)
            found = turns - least + 1 if ways == [1] else 2 * ways[0] ** min(turns, 30)
            found *= max(least, 1) if may_be_empty else 1  # no text's end stops such turns
        elif self.kind in ("BRANCH", "GROUPREF_EXISTS"):
            found = sum(ways)
        else:
            found = 1
            for factor in ways:
                found = min(found * factor, 2 * _MOST_WAYS)
        return float(min(found, 2 * _MOST_WAYS))


# What is left to match: a node, how far it has got, and what follows it.
_Rest = tuple[_Node, int, "_Rest"] | None
_State = tuple[_Rest, int, _Marks]


@lru_cache(1024)
def parse_tree(pattern: str) -> Any:
    """`re.error` if it is no pattern in Python's syntax. That is told sooner than by compiling."""
    tree = _PARSER.parse(pattern)
    if "(?<" in pattern:
        _COMPILER.compile(tree)  # only this sees that a look-behind has no fixed width
    return tree


class Regex:
    """A pattern in Python's syntax, with or without `re.IGNORECASE`. `re.error` if it is none."""

    def __init__(self, pattern: str, flags: int = 0, keeps_groups: bool = False) -> None:
        self.pattern, tree = pattern, parse_tree(pattern)
        self.plain: re.Pattern[str] = _COMPILER.compile(tree, flags)
        # The groups that the pattern refers back to, or whose texts `search` must give.
        self._recalled = set(range(self.plain.groups + 1) if keeps_groups else ())
        self._root = self._sequence(tree, self.plain.flags)

    @cached_property
    def safe_length(self) -> int:
        """Up to this many characters, `plain` answers at once."""
        return self._root.safe_length

    def fullmatch(self, text: str) -> bool:
        """Whether the whole text matches."""
        if len(text) <= self.safe_length:
            return bool(self.plain.fullmatch(text))
        unset = (-1, -1) * (self.plain.groups + 1)
        return any(end == len(text) for end, _ in self._ends(self._root, text, 0, unset))

    def search(self, text: str) -> list[str | None] | None:
        """The first match anywhere in a text: its own text, then those of the groups kept."""
        if len(text) <= self._anywhere.safe_length:
            match = self.plain.search(text)
            return [match[0], *match.groups()] if match else None
        unset = (-1, -1) * (self.plain.groups + 1)
        for _, marks in self._ends(self._anywhere, text, 0, unset):
            return [text[a:b] if b >= 0 else None for a, b in zip(marks[::2], marks[1::2])]
        return None

    @cached_property
    def _anywhere(self) -> _Node:
        before = self._sequence(_PARSER.parse(".*?"), re.DOTALL | re.UNICODE)
        return _Node("SEQUENCE", parts=(before, _Node("MARK", 0), self._root, _Node("MARK", 1)))

    def _sequence(self, items: Any, flags: int) -> _Node:
        return _Node("SEQUENCE", parts=tuple(self._node(item, flags) for item in items))

    def _node(self, item: Any, flags: int) -> _Node:
        kind, value = item[0].name, item[1]
        if kind == "BRANCH":
            return _Node(kind, parts=tuple(self._sequence(row, flags) for row in value[1]))
        if kind == "SUBPATTERN":
            group, added, removed, row = value
            kept = flags & ~(re.ASCII | re.UNICODE) if added & (re.ASCII | re.UNICODE) else flags
            inner = self._sequence(row, (kept | added) & ~removed)
            if group is None:
                return inner
            opening, closing = _Node("MARK", 2 * group), _Node("MARK", 2 * group + 1)
            return _Node("SEQUENCE", parts=(opening, inner, closing))
        if kind.endswith("_REPEAT"):
            least, most, row = value
            body = self._sequence(row, flags)
            repeat = _Node(
                "REPEAT", least, most, kind == "MIN_REPEAT", not row.getwidth()[0], parts=(body,)
            )
            return _Node("ATOMIC_GROUP", parts=(repeat,)) if kind[0] == "P" else repeat
        if kind == "ATOMIC_GROUP":
            return _Node(kind, parts=(self._sequence(value, flags),))
        if kind in ("ASSERT", "ASSERT_NOT"):
            behind = value[1].getwidth()[0] if value[0] < 0 else 0
            return _Node(kind, behind, parts=(self._sequence(value[1], flags),))
        if kind == "GROUPREF":
            self._recalled.add(value)
            return _Node(kind, value, flags)
        if kind == "GROUPREF_EXISTS":
            self._recalled.add(value[0])
            rows = tuple(self._sequence(row or (), flags) for row in value[1:])
            return _Node(kind, value[0], parts=rows)
        return _Node("ONE", item, flags)

    def _ends(self, root: _Node, text: str, at: int, marks: _Marks) -> Iterator[tuple[int, _Marks]]:
        """Where a node can end, in the order that `re` prefers."""
        waiting: list[_State] = [((root, 0, None), at, marks)]
        seen: set[_State] = set()
        while waiting:
            rest, at, marks = state = waiting.pop()
            if rest is None:
                yield at, marks
                continue
            if rest[0].kind in ("REPEAT", "SEQUENCE"):
                if state in seen:
                    continue
                seen.add(state)
                if len(seen) > _MOST_STATES:
                    cause = f"has too many ways to match {quoted(text)}; simplify it"
                    raise InputError(f"the pattern /{self.pattern}/ {cause}")
            waiting += reversed(self._moves(*rest, text, at, marks))

    def _moves(
        self, node: _Node, done: int, rest: _Rest, text: str, at: int, marks: _Marks
    ) -> list[_State]:
        kind, arguments, parts = node.kind, node.arguments, node.parts
        if kind == "SEQUENCE":
            going_on = (parts[done], 0, (node, done + 1, rest)) if done < len(parts) else rest
            return [(going_on, at, marks)]
        if kind == "BRANCH":
            return [((part, 0, rest), at, marks) for part in parts]
        if kind == "REPEAT":
            least, most, is_lazy, _ = arguments
            counted = done + 1 if most < _PARSER.MAXREPEAT else min(done + 1, least)
            again: list[_State] = [((parts[0], 0, (node, counted, rest)), at, marks)]
            moves: list[_State] = again * (done < most) + [(rest, at, marks)] * (done >= least)
            return moves[::-1] if is_lazy else moves
        if kind == "MARK":
            [slot] = arguments
            if slot // 2 in self._recalled:
                marks = (*marks[:slot], at, *marks[slot + 1 :])
            return [(rest, at, marks)]
        if kind == "GROUPREF_EXISTS":
            return [((parts[marks[2 * arguments[0] + 1] < 0], 0, rest), at, marks)]
        if kind == "GROUPREF":
            start, end = marks[2 * arguments[0] : 2 * arguments[0] + 2]
            before, here = text[start:end], text[at : at + end - start]
            is_same = before.lower() == here.lower() if arguments[1] & re.I else before == here
            return [(rest, at + end - start, marks)] * (0 <= start <= end and is_same)
        if kind == "ONE":
            match = node.compiled.match(text, at)
            return [(rest, match.end(), marks)] if match else []
        start = at - sum(arguments)
        found = next(self._ends(parts[0], text, start, marks), None) if start >= 0 else None
        if kind == "ASSERT_NOT":
            return [] if found else [(rest, at, marks)]
        return [(rest, at if kind == "ASSERT" else found[0], found[1])] if found else []
