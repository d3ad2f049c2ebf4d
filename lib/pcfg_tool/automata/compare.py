"""Tell two regular languages apart."""

from pcfg_tool.automata.characters import lowest
from pcfg_tool.automata.finite import MAX_STATES, Dfa, Letter, alphabet_of, bits, too_many_states

_Pair = tuple[int | None, int | None]  # None is the dead state


def shortest_difference(
    first: Dfa, second: Dfa, max_states: int = MAX_STATES
) -> tuple[list[str], bool] | None:
    """A shortest sentence that only one accepts, and whether that is the first. None if none is.

    Both must read words, or both characters. A pattern counts as a word that is spelled as it is.
    """
    has_characters = first.alphabet.has_characters
    letters = [*first.alphabet.letters, *second.alphabet.letters]
    alphabet, masks = alphabet_of(letters, has_characters)
    ways: dict[_Pair, tuple[_Pair, int] | None] = {(0, 0): None}
    agenda: list[_Pair] = [(0, 0)]
    for pair in agenda:
        if (pair[0] in first.accepting) != (pair[1] in second.accepting):
            is_first, sentence = pair[0] in first.accepting, []
            while way := ways[pair]:
                pair, at = way
                text = alphabet.letters[at][0]
                sentence.append(text if isinstance(text, str) else chr(lowest(text)))
            return sentence[::-1], is_first
        left, right = _targets(first, pair[0], masks), _targets(second, pair[1], masks)
        for at in sorted(left | right):
            if (following := (left.get(at), right.get(at))) not in ways:
                ways[following] = pair, at
                agenda.append(following)
        if len(agenda) > max_states:
            raise too_many_states(max_states)
    return None


def _targets(dfa: Dfa, state: int | None, masks: dict[Letter, int]) -> dict[int, int]:
    """Where each letter of the joint alphabet leads."""
    return {
        at: target
        for target, mask in ({} if state is None else dfa.moves[state]).items()
        for letter in dfa.alphabet.among(mask)
        for at in bits(masks[letter])
    }
