"""The automaton of a grammar in which no symbol embeds itself (Nederhof 2000).

In a group of symbols that derive each other, the recursive child is always a rule's first or always
its last, so each symbol can be a state. For a symbol of a lower group, a copy of its own minimal
automaton is put in. A left- or right-linear grammar is taken as one group, as textbooks do.
"""

from collections.abc import Sequence

from pcfg_tool.automata.finite import MAX_STATES, Dfa, Letter, Nfa, alphabet_of, characters_of
from pcfg_tool.automata.minimal import minimal
from pcfg_tool.errors import InputError, listed, option
from pcfg_tool.grammar.analysis.regular import (
    Alternatives,
    Recursion,
    embedded,
    essential_rules,
    recursions,
)
from pcfg_tool.grammar.rules import Child, Grammar, Pattern, Word
from pcfg_tool.grammar.symbols import labels_in, nullable
from pcfg_tool.trees.sentences import unescape


class NotRegular(InputError):
    """A symbol of the grammar embeds itself."""


def grammar_nfa(
    grammar: Grammar,
    start: str,
    *,
    characters: bool = False,
    ignore_case: bool = False,
    max_states: int = MAX_STATES,
) -> Nfa:
    """An NFA for what `start` derives: over its words, or over their `characters`."""
    rules = essential_rules(grammar, start)
    if symbols := embedded(rules):
        raise NotRegular(
            f"{listed(symbols)} {'embed themselves' if symbols[1:] else 'embeds itself'}, with "
            "words on both sides, so the language need not be regular and gets no automaton; "
            f"{option('start')} names a part that may have one"
        )
    if not rules:
        weighted = (rule for rule, weight in grammar.productions().items() if weight > 0)
        rules = {start: [()] if start in nullable(weighted) else []}
    builder = _Builder(rules, characters, ignore_case, max_states)
    *lower, top = _groups(rules)
    for group in lower:
        builder.add(group)
    return builder.nfa(top, start)


def _groups(rules: Alternatives) -> list[Recursion]:
    bodies = [body for alternatives in rules.values() for body in alternatives]
    if not any(labels_in(body[:-1]) for body in bodies):
        return [Recursion(list(rules), has_words_before=True, has_words_after=False)]
    if not any(labels_in(body[1:]) for body in bodies):
        return [Recursion(list(rules), has_words_before=False, has_words_after=True)]
    return list(recursions(rules))


def _as_in_text(terminal: Word | Pattern) -> Letter:
    return Word(unescape(terminal.text)) if isinstance(terminal, Word) else terminal


class _Builder:
    """Lays a group's rules out as moves, once the groups below it have been added."""

    def __init__(
        self, rules: Alternatives, characters: bool, ignore_case: bool, max_states: int
    ) -> None:
        self._rules, self._max_states = rules, max_states
        children = (child for bodies in rules.values() for body in bodies for child in body)
        spellings: dict[Child, list[Letter]] = {
            child: characters_of(child, ignore_case) if characters else [_as_in_text(child)]
            for child in dict.fromkeys(children)
            if not isinstance(child, str)
        }
        letters = (letter for spelling in spellings.values() for letter in spelling)
        self._alphabet, masks = alphabet_of(letters, characters, ignore_case)
        self._masks = {child: [masks[one] for one in row] for child, row in spellings.items()}
        self._finished: dict[str, Dfa] = {}

    def add(self, group: Recursion) -> None:
        """Work out the minimal automata of those symbols of a group that others use."""
        for symbol in group.symbols:
            if len(group.symbols) == 1 or self._is_used_above(symbol, set(group.symbols)):
                self._finished[symbol] = minimal(self.nfa(group, symbol))

    def _is_used_above(self, symbol: str, group: set[str]) -> bool:
        others = (bodies for parent, bodies in self._rules.items() if parent not in group)
        return any(symbol in body for bodies in others for body in bodies)

    def nfa(self, group: Recursion, start: str) -> Nfa:
        """A symbol's state is where its phrase begins; under left recursion, where it ends."""
        nfa = Nfa(self._alphabet, self._max_states)
        own: dict[Child, int] = {symbol: nfa.add_state() for symbol in group.symbols}
        shared = nfa.add_state()
        nfa.names = {state: str(symbol) for symbol, state in own.items()}
        nfa.names[shared] = "(start)" if group.has_words_after else "(end)"
        first, last = (shared, own[start]) if group.has_words_after else (own[start], shared)
        nfa.starts, nfa.accepting = [first], {last}
        entries: dict[tuple[Child, int], int] = {}
        for symbol in group.symbols:
            for body in self._rules[symbol]:
                if not group.has_words_after and body and body[-1] in own:
                    self._lay(nfa, own[symbol], body[:-1], own[body[-1]], entries)
                elif not group.has_words_after:
                    self._lay(nfa, own[symbol], body, shared, entries)
                elif body and body[0] in own:
                    self._lay(nfa, own[body[0]], body[1:], own[symbol], entries)
                else:
                    self._lay(nfa, shared, body, own[symbol], entries)
        return nfa

    def _lay(
        self,
        nfa: Nfa,
        first: int,
        children: Sequence[Child],
        last: int,
        entries: dict[tuple[Child, int], int],
    ) -> None:
        """Paths from `first` to `last`. Rules that end alike share states, through `entries`."""
        for at, child in reversed(list(enumerate(children))):
            if at == 0 and not isinstance(child, str):
                nfa.add_path(first, self._masks[child], last)
                return
            if (child, last) not in entries:
                if isinstance(child, str):
                    entries[child, last] = _copy(nfa, self._finished[child], last)
                else:
                    entries[child, last] = nfa.add_state()
                    nfa.add_path(entries[child, last], self._masks[child], last)
            last = entries[child, last]
        nfa.jumps[first].append(last)


def _copy(nfa: Nfa, dfa: Dfa, last: int) -> int:
    """The start of a copy of a minimal DFA, whose accepting states go on to `last`."""
    states = [nfa.add_state() if moves else last for moves in dfa.moves]
    for at, moves in enumerate(dfa.moves):
        if moves:
            nfa.reads[states[at]] = [(mask, states[target]) for target, mask in moves.items()]
            nfa.jumps[states[at]] = [last] if at in dfa.accepting else []
    return states[0]
