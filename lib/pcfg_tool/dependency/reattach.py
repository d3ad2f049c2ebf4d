"""Where Universal Dependencies departs from the tree, and no choice of head child can follow.

Each step moves a word within one phrase, or up to its head's head, so no cycle can arise.
"""

from itertools import pairwise

from pcfg_tool.dependency import english
from pcfg_tool.dependency.phrases import Phrase
from pcfg_tool.dependency.relations import is_small_clause

# Each word but the root, with its head word and the relation.
Links = dict[Phrase, tuple[Phrase, str]]
_SETTING_OFF = (",", ":", "HYPH")


def reattach(parents_first: list[Phrase], links: Links) -> None:
    """Mend the links of a sentence."""
    for phrase in parents_first:
        if len(phrase.children) > 1:
            _join_fixed_expressions(phrase, links)
            _join_hyphenated(phrase, links)
            _move_punctuation(phrase, links)
            _raise_object(phrase, links)


def _hangs_on(phrase: Phrase, links: Links, word: Phrase) -> bool:
    """Whether a word of the phrase depends on its head word."""
    return word is not phrase.anchor and links[word][0] is phrase.anchor


def _join_fixed_expressions(phrase: Phrase, links: Links) -> None:
    """In "because of", the first word heads the others."""
    children = phrase.children
    if phrase.category == children[-1].category == "PP" and children[-1].children[1:]:
        children = [*children[:-1], children[-1].children[0]]
    start = None
    for first, second in pairwise(children):
        is_pair = first.word and second.word and (first.lower, second.lower) in english.FIXED_PAIRS
        start = (start or first) if is_pair and _hangs_on(phrase, links, second) else None
        if start is phrase.anchor:
            links[second] = phrase.anchor, "fixed"
        elif start and _hangs_on(phrase, links, start):
            links[second] = start, "fixed"
            if phrase.category == "PP":
                links[start] = phrase.anchor, "case"


def _join_hyphenated(phrase: Phrase, links: Links) -> None:
    """In a flat "long - term plan", "long" belongs to "term"."""
    children = phrase.children
    for first, hyphen, second in zip(children, children[1:], children[2:]):
        is_compound = hyphen.category == "HYPH" and first.word and second.word
        if is_compound and all(_hangs_on(phrase, links, word) for word in (first, second)):
            links[first] = second, links[first][1]


def _move_punctuation(phrase: Phrase, links: Links) -> None:
    """A comma or dash belongs to what it sets off from the head."""
    position = phrase.children.index(phrase.head)
    heads = {links[child.anchor][0] for child in phrase.children if child is not phrase.head}
    for side in (phrase.children[:position], phrase.children[:position:-1]):
        outer = None
        for child in side:
            if child.tag not in english.PUNCTUATION:
                outer = child
            elif outer and child.word and child.category in _SETTING_OFF and child not in heads:
                links[child] = outer.anchor, "punct"


def _raise_object(clause: Phrase, links: Links) -> None:
    """In "made them leave", "them" is the object of "made"."""
    verb, name = links.get(clause.anchor, (None, ""))
    is_complement = clause.parent and clause.parent.anchor is verb
    if verb and is_complement and name == "xcomp" and is_small_clause(clause):
        for child in clause.children:
            if "SBJ" in child.functions and child is not clause.head:
                links[child.anchor] = verb, "obj"
