"""Work out the function tags that heads and relations depend on, where a tree lacks them.

SBJ, PRD and TMP are the Penn Treebank's. Two are ours: COP is what a form of "be" says of its
subject, and NAME the first word of a name with no inner structure, such as "Ada Lovelace".
"""

from collections.abc import Iterable

from pcfg_tool.dependency import english
from pcfg_tool.dependency.phrases import Phrase

_INVERTED = ("SQ", "SINV")
_AROUND_NAMES = english.PUNCTUATION - {",", "HYPH"} | {"POS"}


def add_functions(phrase: Phrase) -> None:
    """Add the missing function tags to the children of a phrase, after its parent's turn."""
    if phrase.category == "VP":
        _mark_times(phrase)
        is_existential = bool(phrase.parent and "existential" in phrase.parent.traits)
    elif phrase.category == "S" or phrase.category in _INVERTED:
        _mark_times(phrase)
        subject = _first(phrase.children, function="SBJ") or _subject(phrase)
        if subject:
            subject.functions |= {"SBJ"}
        is_existential = bool(subject and _last_word(subject).category == "EX")
    else:
        if phrase.category in english.NOUN_PHRASES:
            _mark_name(phrase)
        return
    if is_existential:
        phrase.traits |= {"existential"}
    elif predicate := _predicate(phrase):
        predicate.functions |= {"PRD", "COP"}


def _first(among: Iterable[Phrase], categories: str = "", function: str = "") -> Phrase | None:
    wanted = categories.split()
    return next((p for p in among if p.category in wanted or function in p.functions), None)


def _last_word(phrase: Phrase) -> Phrase:
    while phrase.children:
        phrase = phrase.children[-1]
    return phrase


def _mark_times(clause: Phrase) -> None:
    """Take "last year" for an adverbial; "the year" or "time" is more likely an argument."""
    for child in clause.children:
        if child.category == "NP" and not child.functions and child.children[-1:]:
            first, last = child.children[0].keyword, child.children[-1].keyword
            is_pointed = first in english.POINTERS
            is_named = last.endswith(("day", "morrow", "tonight")) and last != "day"
            if last in english.TIMES and (is_pointed or is_named):
                child.functions |= {"TMP"}


def _mark_name(phrase: Phrase) -> None:
    words = [child for child in phrase.children if child.category not in _AROUND_NAMES]
    while words and words[0].is_word and words[0].keyword.rstrip(".") in english.TITLES:
        del words[0]
    is_plain = 2 <= len(words) <= 3 and all(word.category == "NNP" for word in words)
    if is_plain and words[-1].keyword.rstrip(".") not in english.NAME_HEADS:
        words[0].functions |= {"NAME"}


def _subject(clause: Phrase) -> Phrase | None:
    children = clause.children
    verb = next((c for c in children if c.category == "VP" or c.category in english.VERBS), None)
    if verb is None:
        # A small clause, as in "made [them happy]".
        said = [child for child in children if child.category not in english.PUNCTUATION]
        is_small = len(said) == 2 and said[0].category == "NP"
        if is_small and said[1].category in ("NP", "ADJP", "PP"):
            said[1].functions |= {"PRD"}
            return said[0]
        return None
    position = children.index(verb)
    is_inverted = clause.category in _INVERTED and (verb.is_word or clause.category == "SINV")
    # Textbooks call a question S too.
    is_inverted = is_inverted or (verb.category == "MD" and position == 0)
    side = children[position + 1 :] if is_inverted else children[:position][::-1]
    near = [child for child in side if not child.functions - {"NOM", "TMP"}]
    subject = _first((c for c in near if "TMP" not in c.functions), "NP") or _first(near, "NP")
    if subject:
        subject.functions -= {"TMP"}
        return subject
    return _first(side[:1], "S SBAR") if near and not is_inverted else None


def _predicate(phrase: Phrase) -> Phrase | None:
    children = phrase.children
    verb = next((child for child in children if child.category in english.VERBS), None)
    if verb is None or verb.keyword not in english.BE or _first(children, "VP"):
        return None
    after = [
        child
        for child in children[children.index(verb) + 1 :]
        if not child.functions & {"SBJ", "TMP", "ADV", "PRP", "VOC"} or "PRD" in child.functions
    ]
    return (
        _first(after, function="PRD")
        or _first(after, "ADJP NP UCP JJ")
        or _first((child for child in after if _last_word(child).keyword in english.PLACES), "ADVP")
        or _first(after, "PP")
        or _first(after, "S SBAR SBARQ SQ")
    )
