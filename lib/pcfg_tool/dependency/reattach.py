"""Where Universal Dependencies departs from the tree, and no choice of head child can follow.

Each rule moves a word within one phrase, or up to its head's head, so no cycle can arise.
"""

from itertools import pairwise

from pcfg_tool.dependency import english
from pcfg_tool.dependency.phrases import Phrase
from pcfg_tool.dependency.relations import is_small_clause

_OPENING_WORDS = frozenset(first for first, _ in english.FIXED_PAIRS)


def opens_fixed_expression(child: Phrase) -> bool:
    """Whether this word and the next may be like "because of"."""
    if not (child.keyword in _OPENING_WORDS and child.is_word and (second := child.after)):
        return False
    if second.category == "PP" and not second.is_word:
        second = second.children[0]
    return second.is_word and (child.keyword, second.keyword) in english.FIXED_PAIRS


def join_fixed_expressions(phrase: Phrase) -> None:
    """In "because of", the first word heads the others."""
    children = phrase.children
    if phrase.category == children[-1].category == "PP" and children[-1].children[1:]:
        children = [*children[:-1], children[-1].children[0]]
    start = None
    for first, second in pairwise(children):
        are_words = first.is_word and second.is_word
        is_pair = are_words and (first.keyword, second.keyword) in english.FIXED_PAIRS
        start = (start or first) if is_pair and _hangs_on(phrase, second) else None
        if start is phrase.anchor:
            second.relation = "fixed"
        elif start and _hangs_on(phrase, start):
            second.governor, second.relation = start, "fixed"
            if phrase.category == "PP":
                start.relation = "case"


def is_hyphen(child: Phrase) -> bool:
    """Whether this joins the parts of a word."""
    return child.category == "HYPH"


def join_hyphenated(phrase: Phrase) -> None:
    """In a flat "long - term plan", "long" belongs to "term"."""
    children = phrase.children
    for first, hyphen, second in zip(children, children[1:], children[2:]):
        is_compound = is_hyphen(hyphen) and first.is_word and second.is_word
        if is_compound and _hangs_on(phrase, first) and _hangs_on(phrase, second):
            first.governor = second


def sets_off(child: Phrase) -> bool:
    """Whether this is a comma or a dash."""
    return child.category in (",", ":", "HYPH") and child.is_word


def move_punctuation(phrase: Phrase) -> None:
    """A comma or dash belongs to what it sets off from the head."""
    position = phrase.children.index(phrase.head)
    heads = {child.anchor.governor for child in phrase.children if child is not phrase.head}
    for side in (phrase.children[:position], phrase.children[:position:-1]):
        outer = None
        for child in side:
            if child.tag not in english.PUNCTUATION:
                outer = child
            elif outer and sets_off(child) and child not in heads:
                child.governor, child.relation = outer.anchor, "punct"


def raise_object(clause: Phrase) -> None:
    """In "made them leave", "them" is the object of "made"."""
    if clause.category != "S" or clause.anchor.relation != "xcomp":
        return
    verb = clause.anchor.governor
    if clause.parent and clause.parent.anchor is verb and is_small_clause(clause):
        for child in clause.children:
            if "SBJ" in child.functions and child is not clause.head:
                child.anchor.governor, child.anchor.relation = verb, "obj"


def _hangs_on(phrase: Phrase, word: Phrase) -> bool:
    """Whether a word of the phrase depends on its head word."""
    return word is not phrase.anchor and word.governor is phrase.anchor
