"""Name the relation of a child to its phrase's head, in the terms of Universal Dependencies."""

from pcfg_tool.dependency import english
from pcfg_tool.dependency.english import (
    ADJECTIVES,
    ADVERBS,
    CLAUSES,
    DETERMINERS,
    NOUN_PHRASES,
    NOUNS,
    PREPOSITION_PHRASES,
    VERBS,
)
from pcfg_tool.dependency.phrases import Phrase

_BY_CATEGORY = {
    **dict.fromkeys(english.PUNCTUATION, "punct"),
    **dict.fromkeys(english.CONJUNCTIONS, "cc"),
    **dict.fromkeys(("UH", "INTJ", "LS", "LST"), "discourse"),
    **dict.fromkeys(("PRP$", "WP$"), "nmod:poss"),
    "POS": "case",
    "PRT": "compound:prt",
    "EDITED": "reparandum",
}
_AUXILIARIES = english.BE | english.GET | english.HAVE_OR_DO
_NOMINALS = NOUN_PHRASES | NOUNS | {"PRP", "CD", "QP"}


def relation(child: Phrase, phrase: Phrase) -> str:
    """The relation of a phrase's child that is neither head nor conjunct."""
    if child.category in _BY_CATEGORY:
        return _BY_CATEGORY[child.category]
    if child.tag in english.PUNCTUATION:
        return "punct"
    if "SBJ" in child.functions:
        return "expl" if child.tag == "EX" else "csubj" if child.category in CLAUSES else "nsubj"
    if "VOC" in child.functions:
        return "vocative"
    if child.category == "PRN":
        is_apposed = phrase.category in NOUN_PHRASES and child.head.category in _NOMINALS
        return "appos" if is_apposed else "parataxis"
    if phrase.category in NOUN_PHRASES:
        return _in_noun_phrase(child, phrase)
    if phrase.category in PREPOSITION_PHRASES:
        return _in_preposition_phrase(child, phrase)
    if phrase.category in CLAUSES:
        return _in_clause(child, phrase)
    return _in_modifier(child, phrase)


def _is_clause(phrase: Phrase) -> bool:
    """Whether this is a clause, perhaps with a preposition before it."""
    is_wrapped = phrase.category in PREPOSITION_PHRASES
    return (phrase.head if is_wrapped else phrase).category in CLAUSES


def _in_noun_phrase(child: Phrase, phrase: Phrase) -> str:
    category = child.category
    if category in DETERMINERS or category == "WP":
        return "det:predet" if category == "PDT" else "det"
    if _is_clause(child):
        return "acl:relcl" if _is_relative(child) else "acl"
    if category in PREPOSITION_PHRASES:
        return "nmod"
    if category in ADJECTIVES or category in VERBS or category in ("UCP", "AFX"):
        return "amod"
    if category in ADVERBS:
        return "advmod"
    if category in ("IN", "TO", "SYM"):
        return "case"
    if child.children and child.children[-1].category == "POS":
        return "nmod:poss"
    if child.precedes(phrase) or phrase.tag in ("$", "#"):
        if category == phrase.tag == "NNP" and child.keyword.rstrip(".") in english.TITLES:
            return "nmod:desc"
        return "nummod" if category in ("CD", "QP") or child.tag == "CD" else "compound"
    before = child.before
    if category == "CD" and before and before.category == "NNP":
        return "flat"
    if child.functions & english.ADVERBIAL_FUNCTIONS or child.tag in ("CD", "PRP"):
        return "nmod:unmarked"
    return "appos" if child.children or (before and before.category == ",") else "flat"


def _is_relative(clause: Phrase) -> bool:
    opening = clause.children[0] if clause.children else clause
    return clause.category == "SBAR" and opening.category != "IN"


def _in_preposition_phrase(child: Phrase, phrase: Phrase) -> str:
    if child.category in ADVERBS:
        return "advmod"
    if phrase.head.is_word and not child.precedes(phrase):
        # The rules made the preposition the head.
        return "ccomp" if child.category in CLAUSES else "obj"
    if child.is_word:
        return "mark" if phrase.head.category in CLAUSES else "case"
    return "advcl" if _is_clause(child) else "nmod"


def _in_clause(child: Phrase, phrase: Phrase) -> str:
    category = child.category
    if category in VERBS:
        is_nonverbal = phrase.tag not in VERBS and child.keyword in english.BE
        if is_nonverbal or ("COP" in phrase.head.functions and phrase.head.head.category != "VBN"):
            return "cop"
        return "aux" if child.precedes(phrase) else "conj"
    if category in ("TO", "IN") or (phrase.category == "SBAR" and category in ("DT", "NN")):
        return "mark"
    if category == "RP":
        return "compound:prt"
    if category in ADVERBS:
        return "advmod"
    if category == "WHNP" or category in ("WDT", "WP"):
        has_subject = any("SBJ" in part.functions for part in phrase.head.children)
        return "obj" if has_subject or phrase.head.head.head.category == "TO" else "nsubj"
    if category in PREPOSITION_PHRASES:
        if _is_clause(child):
            return "advcl"
        return "obl:agent" if _is_agent(child, phrase) else "obl"
    if category in CLAUSES:
        return _of_clause(child, phrase)
    if category == "NP" and "PRD" in child.functions and "existential" in phrase.traits:
        return "nsubj"
    if category in ADJECTIVES or category == "UCP" or "PRD" in child.functions:
        return "xcomp" if phrase.category == "VP" else "advcl"
    if category in _NOMINALS:
        if child.functions & english.ADVERBIAL_FUNCTIONS or not phrase.head.is_word:
            return "obl:unmarked"
        if _is_existential(phrase):
            return "nsubj"
        after = child.after
        is_first_of_two = after and after.category in ("NP", "SBAR") and after.functions <= {"NOM"}
        return "iobj" if is_first_of_two and after and not _is_adverbial(after) else "obj"
    return "parataxis" if category == "FRAG" else "dep"


def _is_agent(child: Phrase, phrase: Phrase) -> bool:
    """Whether a preposition phrase says who did it, as in "was seen [by us]"."""
    if "LGS" in child.functions | child.head.functions:
        return True
    if child.functions or not child.children or child.children[0].keyword not in english.BY:
        return False
    named = child.children[-1]
    is_measure = (
        named.tag == "CD" or named.keyword in english.TIMES or named.keyword in english.MEANS
    )
    return named.category in _NOMINALS and not is_measure and _is_passive(phrase)


def _is_passive(phrase: Phrase) -> bool:
    """Whether a past participle heads the phrase, and its nearest auxiliary is no "have"."""
    if phrase.tag != "VBN" or phrase.keyword in english.BE:
        return False
    above: Phrase | None = phrase
    while above and above.category in ("VP", "SQ", "SINV"):
        for child in above.children:
            if (
                child.category in VERBS
                and child is not above.head
                and child.keyword in _AUXILIARIES
            ):
                return child.keyword not in english.HAVE_OR_DO
        if above.head.is_word and above is not phrase:  # syntactic heads
            return above.keyword not in english.HAVE_OR_DO
        above = above.parent
    return True


def _is_existential(phrase: Phrase) -> bool:
    """A form of "be" keeps the head from a noun phrase only after "there"."""
    is_be = phrase.keyword in english.BE
    return is_be and not any("COP" in child.functions for child in phrase.children)


def _is_adverbial(clause: Phrase) -> bool:
    if clause.functions & english.ADVERBIAL_FUNCTIONS:
        return True
    if clause.category != "SBAR" or not clause.children:
        return False
    opening = next((c for c in clause.children if c.category not in ADVERBS - {"WHADVP"}), clause)
    if opening.category == "IN":
        return opening.keyword not in english.COMPLEMENTISERS
    return opening.keyword in english.ADVERBIAL_OPENERS


def _of_clause(child: Phrase, phrase: Phrase) -> str:
    """The relation of a clause to the one that holds it."""
    if phrase.category == "SBAR" and child.category == "S" and phrase.head.category != "S":
        return "ccomp"
    if _is_adverbial(child):
        return "advcl"
    has_subject = any("SBJ" in part.functions for part in child.children)
    is_open = child.category in ("S", "VP") and not has_subject
    if phrase.category == "VP" and phrase.head.is_word:
        if is_open and child.before and child.before.category in (",", "PP"):
            return "advcl"
        return "xcomp" if is_open or is_small_clause(child) else "ccomp"
    if child.category == "VP":
        return "xcomp" if phrase.head.is_word else "conj"
    if phrase.head.category == "VP" and child.precedes(phrase):
        return "advcl" if is_open or child.category == "SBAR" else "ccomp"
    is_loose = phrase.head.category in CLAUSES and child.category != "SBAR"
    return "parataxis" if is_loose or has_subject else "advcl"


def is_small_clause(clause: Phrase) -> bool:
    """Whether this is an S with no tense of its own, as in "made [them leave]"."""
    if clause.category != "S":
        return False
    verbs = next((child for child in clause.children if child.category == "VP"), None)
    if verbs is None:
        return any("PRD" in child.functions for child in clause.children)
    first = next((c for c in verbs.children if c.category in VERBS or c.category == "TO"), verbs)
    return first.category in ("TO", "VB", "VBG", "VBN")


def _in_modifier(child: Phrase, phrase: Phrase) -> str:
    """In adjective, adverb and quantifier phrases, and in fragments."""
    category = child.category
    if category in ADVERBS or (phrase.category == "QP" and category not in _NOMINALS):
        return "advmod"
    if _is_clause(child):
        if phrase.category not in ADJECTIVES | ADVERBS:
            return "parataxis"
        if _is_adverbial(child) or category in PREPOSITION_PHRASES:
            return "advcl"
        return "ccomp" if category == "SBAR" else "xcomp"
    if category in PREPOSITION_PHRASES:
        return "obl"
    if category in DETERMINERS:
        return "det"
    if category in ADJECTIVES:
        return "amod" if phrase.tag in NOUNS else "advmod"
    if category in ("IN", "TO"):
        return "case"
    if category in _NOMINALS and child.is_word:
        return "nummod" if category == "CD" and phrase.tag != "CD" else "compound"
    return "obl:unmarked" if category == "NP" and phrase.category in ADJECTIVES | ADVERBS else "dep"
