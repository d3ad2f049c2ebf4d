"""Universal part-of-speech tags for Penn ones."""

from pcfg_tool.dependency import english
from pcfg_tool.dependency.phrases import Phrase

_PENN_TAGS = {
    "ADJ": "JJ JJR JJS AFX",
    "ADP": "IN RP",
    "ADV": "RB RBR RBS WRB",
    "AUX": "MD AUX AUXG",
    "CCONJ": "CC",
    "DET": "DT PDT WDT",
    "INTJ": "UH",
    "NOUN": "NN NNS",
    "NUM": "CD",
    "PART": "POS TO",
    "PRON": "PRP PRP$ WP WP$ EX",
    "PROPN": "NNP NNPS",
    "PUNCT": " ".join(english.PUNCTUATION),
    "SYM": "SYM $ #",
    "VERB": "VB VBD VBG VBN VBP VBZ V",
}
_UNIVERSAL = {tag: tag for tag in (*_PENN_TAGS, "SCONJ")} | {
    penn: universal for universal, group in _PENN_TAGS.items() for penn in group.split()
}


def universal_tag(word: Phrase) -> str:
    """For a word that has its relation."""
    tag = word.category
    universal = _UNIVERSAL.get(tag, "X")
    if universal == "VERB" and _role(word).startswith(("aux", "cop")):
        return "AUX"
    if tag == "IN" and (_role(word) == "mark" or _above(word) == "SBAR"):
        return "SCONJ"
    if tag == "TO" and _above(word) in english.PREPOSITION_PHRASES:
        return "ADP"
    if tag in ("DT", "WDT") and not _role(word).startswith(("det", "cc")):
        return "PRON"
    if tag == "NN" and word.keyword in english.INDEFINITE_PRONOUNS:
        return "PRON"
    if tag == "RB" and word.keyword in english.NEGATIONS:
        return "PART"
    return "SYM" if word.keyword in english.PERCENT else universal


def _above(word: Phrase) -> str:
    return word.parent.category if word.parent else ""


def _role(word: Phrase) -> str:
    """The relation; but under syntactic heads none shows that "has" in "has left" is auxiliary."""
    may_serve = word.keyword in english.BE or word.keyword in english.HAVE_OR_DO
    if may_serve and word.parent and word.parent.head is word:
        sisters = word.parent.children
        if any(child.category == "VP" or "COP" in child.functions for child in sisters):
            return "aux"
    return word.relation
