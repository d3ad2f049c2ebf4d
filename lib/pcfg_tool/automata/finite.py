"""Finite automata, as plain data.

A move reads any letter of a set. The set is a bit mask: bit i stands for the automaton's letter i.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from pcfg_tool.automata.characters import Characters, disjoint_parts, matched_by
from pcfg_tool.errors import InputError, option
from pcfg_tool.grammar.rules import Pattern, Word
from pcfg_tool.trees.sentences import unescape

Letter = Word | Pattern | Characters

MAX_STATES = 50_000
# Thompson's construction spends this many states on what becomes one.
_NFA_STATES_PER_STATE = 8


class TooLarge(InputError):
    """An automaton, or a way to print it, would pass its limit."""


def too_many_states(max_states: int) -> TooLarge:
    """The error for an automaton that outgrows `max_states` on the way to the minimal one."""
    return TooLarge(
        f"the automaton outgrows the limit of {max_states:,} states before any are merged; "
        f"{option('max_states')} raises it"
    )


class Alphabet(NamedTuple):
    """Letters in their order: either tokens, or sets of characters that do not overlap."""

    letters: list[Letter]
    has_characters: bool
    ignores_case: bool = False

    def among(self, mask: int) -> list[Letter]:
        """The letters of a mask."""
        return [self.letters[at] for at in bits(mask)]

    def codes(self, mask: int) -> int:
        """The characters of a mask, as a bit for each code point."""
        return sum(letter.codes for letter in self.among(mask) if isinstance(letter, Characters))


def alphabet_of(
    letters: Iterable[Letter], has_characters: bool, ignores_case: bool = False
) -> tuple[Alphabet, dict[Letter, int]]:
    """The alphabet that tells some letters apart, and the mask of each."""
    distinct = list(dict.fromkeys(letters))
    if has_characters:
        sets = [letter for letter in distinct if isinstance(letter, Characters)]
        parts, masks = disjoint_parts([letter.codes for letter in sets])
        return Alphabet(list(map(Characters, parts)), True), dict(zip(sets, masks))

    def key(letter: Letter) -> tuple[bool, str, str]:
        is_folded = ignores_case and isinstance(letter, Word)
        text = str(letter[0])
        return isinstance(letter, Pattern), text.casefold() if is_folded else text, str(letter[1:])

    firsts = {key(letter): letter for letter in reversed(distinct)}
    places = {found: at for at, found in enumerate(sorted(firsts))}
    alphabet = Alphabet([firsts[found] for found in places], False, ignores_case)
    return alphabet, {letter: 1 << places[key(letter)] for letter in distinct}


def characters_of(letter: Letter, ignore_case: bool = False) -> list[Letter]:
    """A word's characters, each as a letter."""
    if isinstance(letter, Pattern):
        cause = f"{option('characters', True)} does not go with a pattern such as /{letter.regex}/"
        raise InputError(f"{cause}, which stands for a whole token")
    if isinstance(letter, Characters):
        return [letter]
    return [
        Characters(matched_by(re.escape(one), re.IGNORECASE) if ignore_case else 1 << ord(one))
        for one in unescape(letter.text)
    ]


def bits(mask: int) -> Iterator[int]:
    """The places of a mask's bits, from the lowest."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Nfa:
    """A nondeterministic automaton, built state by state. `jumps` are its ε-moves."""

    def __init__(self, alphabet: Alphabet, max_states: int = MAX_STATES) -> None:
        self.alphabet = alphabet
        self.max_states = max_states
        self.reads: list[list[tuple[int, int]]] = []  # for each state, (mask, target)
        self.jumps: list[list[int]] = []
        self.starts: list[int] = []
        self.accepting: set[int] = set()
        self.names: dict[int, str] = {}  # any other state goes by its number

    def add_state(self) -> int:
        """A new state, with no moves."""
        if len(self.reads) >= _NFA_STATES_PER_STATE * self.max_states:
            raise too_many_states(self.max_states)
        self.reads.append([])
        self.jumps.append([])
        return len(self.reads) - 1

    def add_path(self, first: int, masks: Sequence[int], last: int) -> None:
        """Moves from `first` to `last` that read these letters, one after another."""
        states = [first, *(self.add_state() for _ in masks[1:]), last]
        for mask, state, target in zip(masks, states, states[1:]):
            self.reads[state].append((mask, target))

    def name(self, state: int) -> str:
        """What people call a state."""
        return self.names.get(state, str(state))


class Dfa(NamedTuple):
    """A deterministic automaton that starts in state 0. `moves[state][target]` is a mask."""

    alphabet: Alphabet
    moves: list[dict[int, int]]
    accepting: frozenset[int]

    def as_nfa(self, max_states: int = MAX_STATES, backwards: bool = False) -> Nfa:
        """An NFA with these states, for the same sentences or for each of them backwards."""
        nfa = Nfa(self.alphabet, max_states)
        nfa.reads, nfa.jumps = [[] for _ in self.moves], [[] for _ in self.moves]
        for state, moves in enumerate(self.moves):
            for target, mask in moves.items():
                first, last = (target, state) if backwards else (state, target)
                nfa.reads[first].append((mask, last))
        nfa.starts = sorted(self.accepting) if backwards else [0]
        nfa.accepting = {0} if backwards else set(self.accepting)
        return nfa
