"""The automaton of a regular expression in Python's notation, by Thompson's construction (1968).

Its language is what `re.fullmatch` accepts. Only the expression's structure is read here: `re`
itself checks the syntax, and says which characters a class, an escape or a letter matches.
"""

import re
import warnings
from typing import NamedTuple

from pcfg_tool.automata.characters import Characters, matched_by
from pcfg_tool.automata.finite import MAX_STATES, Letter, Nfa, alphabet_of, too_many_states
from pcfg_tool.errors import InputError

MAX_DEPTH = 200
CLASS = r"\[\^?\]?(?:\\.|[^]\\])*\]"
_TOKEN = re.compile(
    rf"""(?xs)
      (?P<comment>   \(\?\#(?:\\.|[^)\\])*\) | \(\?[a-zA-Z]+\) )
    | (?P<nothing>   \(\?!\) )
    | (?P<look>      \(\?<?[=!] | \\[bB] )
    | (?P<atomic>    \(\?> )
    | (?P<reference> \(\?P=\w+\) | \(\?\(\w+\) | \\(?![0-7]{{3}})[1-9][0-9]? )
    | (?P<open>      \((?: \?P<[^>]*> | \?(?P<on>[a-zA-Z]*)-?(?P<off>[a-z]*): )? )
    | (?P<close>     \) )
    | (?P<bar>       \| )
    | (?P<start>     \^ | \\A )
    | (?P<end>       \$ | \\[Zz] )
    | (?P<repeat>    [*+?] | \{{(?:[0-9]+|[0-9]*,[0-9]*)\}} )
    | (?P<item>      {CLASS} | \\(?:x..|u.{{4}}|U.{{8}}|N\{{[^}}]*\}}|[0-7]{{1,3}}|.) | . )
    """
)
_BLANKS = re.compile(r"(?:[ \t\n\r\f\v]|#(?:\\[\s\S]|[^\n\\])*)*")
_FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "s": re.DOTALL, "x": re.VERBOSE}
_REFUSED = {
    "reference": "refers back to a group, which no finite automaton can do",
    "look": "looks at the text around it, which is not supported; spell out what may stand there",
    "atomic": "forbids backtracking, which is not supported; write a plain group or repeat",
}


class _Row(NamedTuple):
    parts: list["_Node"]


class _Choice(NamedTuple):
    rows: list["_Node"]


class _Repeat(NamedTuple):
    part: "_Node"
    least: int
    most: int | None


class _Anchor(NamedTuple):
    token: re.Match[str]


_Node = Characters | _Row | _Choice | _Repeat | _Anchor


def regex_nfa(expression: str, *, max_states: int = MAX_STATES) -> Nfa:
    """An NFA over characters. InputError for bad syntax, and for what is more than regular."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of what `[[` may mean in a later Python
        try:
            flags = re.compile(expression).flags
        except re.error as error:
            raise InputError(
                f"this is no regular expression: {error.msg}", _at(error.pos)
            ) from None
        except (OverflowError, ValueError) as error:
            raise InputError(f"this is no regular expression: {error}", _at(None)) from None
        except RecursionError:
            raise InputError(f"groups nest more than {MAX_DEPTH} deep", _at(None)) from None
        reader = _Reader(expression)
        tree = reader.choice(flags & ~re.UNICODE, depth=0)
    _check_anchors(tree, is_first=True, is_last=True)
    alphabet, masks = alphabet_of(reader.items.values(), has_characters=True)
    nfa = Nfa(alphabet, max_states)
    nfa.starts = [nfa.add_state()]
    nfa.accepting = {_lay(nfa, tree, 0, masks)}
    return nfa


def _at(position: int | None) -> str:
    return "the expression" + ("" if position is None else f", character {position + 1}")


class _Reader:
    """Recursive descent over an expression that `re` has accepted."""

    def __init__(self, expression: str) -> None:
        self.items: dict[tuple[str, int], Characters] = {}
        self._text, self._position = expression, 0

    def choice(self, flags: int, depth: int) -> _Node:
        """The alternatives up to the closing bracket, or to the end."""
        if depth > MAX_DEPTH:
            raise InputError(f"groups nest more than {MAX_DEPTH} deep", _at(self._position - 1))
        rows: list[list[_Node]] = [[]]
        while (token := self._token(flags)) and (kind := token.lastgroup) != "close":
            if kind in _REFUSED:
                raise InputError(f"`{token[0]}` {_REFUSED[kind]}", _at(token.start()))
            if kind == "bar":
                rows.append([])
            elif kind == "repeat":
                rows[-1][-1] = self._repeat(rows[-1][-1], token)
            elif kind == "open":
                rows[-1].append(self.choice(_changed(flags, token), depth + 1))
            elif kind == "item":
                if (token[0], flags) not in self.items:
                    codes = matched_by(token[0], flags & ~re.VERBOSE)
                    self.items[token[0], flags] = Characters(codes)
                rows[-1].append(self.items[token[0], flags])
            elif kind != "comment":
                rows[-1].append(_Choice([]) if kind == "nothing" else _Anchor(token))
        return _Choice(list(map(_Row, rows))) if rows[1:] else _Row(rows[0])

    def _token(self, flags: int) -> re.Match[str] | None:
        if flags & re.VERBOSE and (blanks := _BLANKS.match(self._text, self._position)):
            self._position = blanks.end()
        if token := _TOKEN.match(self._text, self._position):
            self._position = token.end()
        return token

    def _repeat(self, part: _Node, token: re.Match[str]) -> _Repeat:
        if self._text.startswith("+", self._position):
            raise InputError(f"`{token[0]}+` {_REFUSED['atomic']}", _at(token.start()))
        self._position += self._text.startswith("?", self._position)  # lazy: the same language
        bounds = {"*": ",", "+": "1,", "?": ",1"}.get(token[0], token[0][1:-1]).split(",")
        return _Repeat(part, int(bounds[0] or 0), int(bounds[-1]) if bounds[-1] else None)


def _changed(flags: int, group: re.Match[str]) -> int:
    on, off = group["on"] or "", (group["off"] or "") + "a" * ("u" in (group["on"] or ""))
    added, removed = (sum(_FLAGS.get(flag, 0) for flag in set(side)) for side in (on, off))
    return (flags | added) & ~removed


def _reads(node: _Node) -> bool:
    if isinstance(node, _Repeat):
        return node.most != 0 and _reads(node.part)
    if isinstance(node, (_Row, _Choice)):
        return any(map(_reads, node[0]))
    return isinstance(node, Characters)


def _check_anchors(node: _Node, is_first: bool, is_last: bool) -> None:
    """An anchor at its own end of the expression always holds, and any other is refused."""
    if isinstance(node, _Anchor):
        if not (is_first if node.token.lastgroup == "start" else is_last):
            sign = node.token[0]
            advice = "" if sign[1:] else f"; for the character itself, write \\{sign}"
            cause = f"`{sign}` is supported only at the expression's {node.token.lastgroup}"
            raise InputError(cause + advice, _at(node.token.start()))
    elif isinstance(node, _Repeat):
        is_alone = node.most in (0, 1) or not _reads(node)
        _check_anchors(node.part, is_first and is_alone, is_last and is_alone)
    elif isinstance(node, _Choice):
        for row in node.rows:
            _check_anchors(row, is_first, is_last)
    elif isinstance(node, _Row):
        reading = [at for at, part in enumerate(node.parts) if _reads(part)] or [len(node.parts), 0]
        for at, part in enumerate(node.parts):
            _check_anchors(part, is_first and at <= reading[0], is_last and at >= reading[-1])


def _lay(nfa: Nfa, node: _Node, first: int, masks: dict[Letter, int]) -> int:
    """Add a node's paths from `first`, and give their end. No move leads back into `first`."""
    if isinstance(node, Characters):
        last = nfa.add_state()
        nfa.reads[first] += [(masks[node], last)] if node.codes else []
        return last
    if isinstance(node, _Row):
        for part in node.parts:
            first = _lay(nfa, part, first, masks)
        return first
    if isinstance(node, _Choice):
        return _join(nfa, [_lay(nfa, row, _join(nfa, [first]), masks) for row in node.rows])
    return _lay_repeat(nfa, node, first, masks) if isinstance(node, _Repeat) else first


def _lay_repeat(nfa: Nfa, node: _Repeat, first: int, masks: dict[Letter, int]) -> int:
    part, least, most = node
    if not _reads(part):
        return _lay(nfa, part, first, masks) if least else first
    if max(least, most or 0) > nfa.max_states:
        raise too_many_states(nfa.max_states)
    for _ in range(least - (most is None)):
        first = _lay(nfa, part, first, masks)
    if most is None:
        again = _join(nfa, [first])
        last = _lay(nfa, part, again, masks)
        nfa.jumps[last].append(again)
        return _join(nfa, [last] if least else [last, first])
    ends = [first]
    for _ in range(most - least):
        ends.append(_lay(nfa, part, _join(nfa, ends[-1:]), masks))
    return _join(nfa, ends) if ends[1:] else first


def _join(nfa: Nfa, sources: list[int]) -> int:
    """A new state, with an ε-move from each of these."""
    state = nfa.add_state()
    for source in sources:
        nfa.jumps[source].append(state)
    return state
