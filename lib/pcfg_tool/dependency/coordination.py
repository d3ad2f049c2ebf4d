"""Find the conjuncts among a phrase's children, which Penn trees leave flat."""

from collections.abc import Iterator

from pcfg_tool.dependency import english
from pcfg_tool.dependency.phrases import Phrase

_KINDS = {
    **dict.fromkeys(english.NOUNS | english.NOUN_PHRASES | {"PRP"}, "noun"),
    **dict.fromkeys(english.VERBS, "verb"),
    **dict.fromkeys(english.ADJECTIVES, "adjective"),
    **dict.fromkeys(english.ADVERBS, "adverb"),
    **dict.fromkeys(("S", "SQ", "SINV", "SBARQ", "FRAG"), "clause"),
}
_SEPARATORS = english.CONJUNCTIONS | {",", ":"}
_NO_CONJUNCTS = english.PUNCTUATION | english.CONJUNCTIONS


def conjuncts(phrase: Phrase) -> Iterator[tuple[Phrase, Phrase, list[Phrase]]]:
    """Each later conjunct, with the first one and the children that lead up to it."""
    children = phrase.children
    joints = [at for at, child in enumerate(children) if child.category in english.CONJUNCTIONS]
    if not joints:
        return
    position = children.index(phrase.head)
    if joints[-1] > position:
        yield from _after_head(phrase, position, joints[-1])
    for joint in joints:
        # Two modifiers, as in "red and blue cars".
        if 0 < joint < position - 1:
            first, second = children[joint - 1], children[joint + 1]
            are_alike = _kind(first) == _kind(second) or (first.is_word and second.is_word)
            if are_alike and not {first.category, second.category} & _NO_CONJUNCTS:
                yield second, first, [children[joint]]


def _kind(phrase: Phrase) -> str:
    return _KINDS.get(phrase.category, phrase.category)


def _after_head(
    phrase: Phrase, position: int, last_joint: int
) -> Iterator[tuple[Phrase, Phrase, list[Phrase]]]:
    """Cut what follows the head at commas and conjunctions, and take a conjunct from each part."""
    head, children = phrase.head, phrase.children
    parts: list[list[Phrase]] = []
    for at in range(position + 1, len(children)):
        if children[at].category in _SEPARATORS and children[at - 1].category not in _SEPARATORS:
            if at > last_joint:
                break
            parts.append([])
        if parts:
            parts[-1].append(children[at])
    for part in parts:
        said = [c for c in part if c.category not in _NO_CONJUNCTS]
        alike = [child for child in said if _kind(child) == _kind(head)]
        is_joined = any(child.category in english.CONJUNCTIONS for child in part)
        if found := alike or (said if is_joined or phrase.category == "UCP" else []):
            is_flat_noun = phrase.category in english.NOUN_PHRASES and found[0].is_word
            conjunct = found[-1] if is_flat_noun or not alike else found[0]
            yield conjunct, head, part[: part.index(conjunct)]
