"""A regular expression for an automaton, by eliminating its states one after another.

The state whose removal adds the least text goes first (Delgado and Morais 2004).
"""

import itertools
import re
from contextlib import suppress
from heapq import heappop, heappush

from pcfg_tool.automata.characters import Characters, category, escaped, spelled
from pcfg_tool.automata.finite import Alphabet, Dfa, TooLarge
from pcfg_tool.automata.from_regex import CLASS, MAX_DEPTH, regex_nfa
from pcfg_tool.automata.minimal import minimal
from pcfg_tool.automata.terms import Factor, Term, either, group, joined, repeated, size_of, text_of
from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.rules import Pattern

MAX_CHARACTERS = 1_000_000
NOTHING = "(?!)"
_FIRST, _LAST = -1, -2
_PLACEHOLDER = r"\x00(\d+)\x00"  # for a pattern that names its groups, as each copy needs own names


def expression(dfa: Dfa) -> str:
    """An expression for `re.fullmatch`. Tokens are parted by single spaces."""
    if not dfa.accepting:
        return NOTHING
    labels = Labels(dfa.alphabet)
    found: list[Term] = []
    # The automaton of the sentences read backwards may be exponentially smaller.
    with suppress(TooLarge):
        mirror = minimal(dfa.as_nfa(max_states=len(dfa.moves) + 1, backwards=True))
        found.append(_eliminated(_edges(mirror, labels, backwards=True)))
    with suppress(TooLarge):
        limit = size_of(found[0]) * 2 + 1000 if found else MAX_CHARACTERS
        found.insert(0, _eliminated(_edges(dfa, labels), limit))
    if not found:
        raise TooLarge(
            f"a regular expression for these {len(dfa.moves):,} states would pass "
            f"{MAX_CHARACTERS:,} characters or {MAX_DEPTH} levels of brackets; "
            f"take another {option('format')}, or a part of a grammar with {option('start')}"
        )
    best = min(found, key=size_of)
    is_one_group = len(best) == 1 and best[0].depth and best[0][1:3] == (1, 1)
    text = labels.completed(text_of(best)[1:-1] if is_one_group else text_of(best)) or "()"
    return "(?i)" * dfa.alphabet.ignores_case + text


class Labels:
    """The expressions for single moves."""

    def __init__(self, alphabet: Alphabet) -> None:
        self.space = () if alphabet.has_characters else (Factor(" "),)
        self._alphabet = alphabet
        self._known: dict[int, Term] = {}
        self._patterns: dict[Pattern, Term] = {}
        self._with_names: list[str] = []

    def of(self, mask: int) -> Term:
        """For any letter of a mask."""
        if mask not in self._known and self._alphabet.has_characters:
            text = spelled(self._alphabet.codes(mask))
            self._known[mask] = (Factor("." if text == r"[^\n]" else text),)
        elif mask not in self._known:
            rows = [
                self._pattern(one) if isinstance(one, Pattern) else self._word(str(one[0]))
                for one in self._alphabet.among(mask)
            ]
            self._known[mask] = (group(rows),) if rows[1:] else rows[0]
        return self._known[mask]

    def _word(self, text: str) -> Term:
        return (Factor("".join(map(escaped, text)), is_word=len(text) > 1),)

    def _pattern(self, pattern: Pattern) -> Term:
        if pattern not in self._patterns:
            text = _for_one_token(pattern)
            if re.search(r"\\[1-9]|\(\?P|\(\?\(", text):
                self._with_names.append(text)
                text = f"(?:\0{len(self._with_names) - 1}\0)"
            self._patterns[pattern] = (Factor(text),)
        return self._patterns[pattern]

    def completed(self, text: str) -> str:
        """With each placeholder filled in."""
        copies = itertools.count(1)
        return re.sub(
            _PLACEHOLDER, lambda at: _renamed(self._with_names[int(at[1])], next(copies)), text
        )


def _for_one_token(pattern: Pattern) -> str:
    """A group that matches what a pattern does, but no white space and not the empty string."""
    regex = f"(?i){pattern.regex}" if pattern.ignores_case else pattern.regex
    found = re.fullmatch(r"(?s)((?:\(\?[a-zA-Z]+\))*)\^?(.*?)(?:(?<!\\)\$)?", regex)
    assert found
    text = f"(?{''.join(dict.fromkeys(re.findall('[a-zA-Z]', found[1])))}:{found[2]})"
    with suppress(InputError):  # it has a back-reference, or looks around
        dfa = minimal(regex_nfa(regex))
        blanks = category(r"\s")
        letters = [Characters(int(letter[0]) & ~blanks) for letter in dfa.alphabet.letters]
        if letters != dfa.alphabet.letters or re.search(r"(?<![\\[])[$^]|\\[AZ]", found[2]):
            kept = sum(1 << at for at, letter in enumerate(letters) if letter.codes)
            moves = [{to: m & kept for to, m in row.items() if m & kept} for row in dfa.moves]
            narrowed = Dfa(Alphabet(list(letters), True), moves, dfa.accepting)
            text = f"(?:{expression(minimal(narrowed.as_nfa()))})"
    return rf"(?:(?=\S){text})" if re.fullmatch(regex, "") else text


def _renamed(regex: str, copy: int) -> str:
    """A pattern whose groups have names that no other copy has."""
    names: dict[str, str] = {}
    numbers = itertools.count(1)

    def rewritten(found: re.Match[str]) -> str:
        if key := found["number"] or found["used"]:
            return f"(?P={names[key]})"
        if found["asked"]:
            return f"(?({names.get(found['asked'], found['asked'])})"
        if not found["group"]:
            return found[0]
        number = str(next(numbers))
        names[number] = names[found["name"] or number] = f"g{copy}_{number}"
        return f"(?P<{names[number]}>"

    return re.sub(
        rf"\\(?![0-7]{{3}})(?P<number>[1-9][0-9]?)|\\.|{CLASS}|\(\?P=(?P<used>\w+)\)"
        r"|\(\?\((?P<asked>\w+)\)|(?P<group>\(\?P<(?P<name>\w+)>|\((?!\?))",
        rewritten,
        regex,
    )


def _edges(dfa: Dfa, labels: Labels, backwards: bool = False) -> dict[tuple[int, int], Term]:
    """The moves, between a new first and a new last state. The first token gets no space."""
    starts, ends = (dfa.accepting, {0}) if backwards else ({0}, dfa.accepting)
    edges: dict[tuple[int, int], Term] = {(end, _LAST): () for end in sorted(ends)}
    opening: dict[int, int] = {}
    for state, moves in enumerate(dfa.moves):
        for target, mask in moves.items():
            first, last = (target, state) if backwards else (state, target)
            edges[first, last] = labels.space + labels.of(mask)
            if first in starts:
                opening[last] = opening.get(last, 0) | mask
    if not labels.space:
        return edges | {(_FIRST, start): () for start in sorted(starts)}
    edges |= {(_FIRST, state): labels.of(mask) for state, mask in opening.items()}
    return edges if ends.isdisjoint(starts) else edges | {(_FIRST, _LAST): ()}


def _eliminated(edges: dict[tuple[int, int], Term], limit: int = MAX_CHARACTERS) -> Term:
    states = sorted({state for pair in edges for state in pair})
    onward: dict[int, dict[int, Term]] = {state: {} for state in states}
    sizes: dict[int, dict[int, int]] = {state: {} for state in states}  # by target, then source
    for (source, target), row in edges.items():
        onward[source][target], sizes[target][source] = row, size_of(row)

    def cost(state: int) -> int:
        ins = [size for source, size in sizes[state].items() if source != state]
        outs = [sizes[target][state] for target in onward[state] if target != state]
        loops = sizes[state].get(state, 0) * (len(ins) * len(outs) - 1)
        return sum(ins) * (len(outs) - 1) + sum(outs) * (len(ins) - 1) + loops

    costs = {state: cost(state) for state in states if state >= 0}
    queue = sorted((found, -state) for state, found in costs.items())
    total = sum(map(size_of, edges.values()))
    while queue:
        growth, state = heappop(queue)
        if costs.get(state := -state) != growth:
            continue
        if total + growth > max(limit, MAX_CHARACTERS // 10) * 2:
            raise TooLarge("the expression is too long")
        del costs[state]
        total -= sizes[state].pop(state, 0)
        loop = repeated(onward[state].pop(state), most=None) if state in onward[state] else ()
        sources, targets = sizes.pop(state), onward.pop(state)
        total -= sum(sources.values()) + sum(sizes[target].pop(state) for target in targets)
        for source in sources:
            before = joined(onward[source].pop(state), loop)
            for target, after in targets.items():
                row = joined(before, after)
                if target in onward[source]:
                    row = either(onward[source][target], row)
                total += (size := size_of(row)) - sizes[target].get(source, 0)
                onward[source][target], sizes[target][source] = row, size
        for other in costs.keys() & {*sources, *targets}:
            costs[other] = cost(other)
            heappush(queue, (costs[other], -other))
    if total > limit:
        raise TooLarge("the expression is too long")
    return onward[_FIRST][_LAST]
