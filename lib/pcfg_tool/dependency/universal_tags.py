"""Universal part-of-speech tags for Penn ones."""

from pcfg_tool.dependency import english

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


def universal_tag(tag: str, word: str, relation: str, category: str) -> str:
    """For a word in lower case, given its relation and the category of the phrase above it."""
    universal = _UNIVERSAL.get(tag, "X")
    if universal == "VERB" and relation.startswith(("aux", "cop")):
        return "AUX"
    if tag == "IN" and (relation == "mark" or category == "SBAR"):
        return "SCONJ"
    if tag == "TO" and category in english.PREPOSITION_PHRASES:
        return "ADP"
    if tag in ("DT", "WDT") and not relation.startswith(("det", "cc")):
        return "PRON"
    if tag == "NN" and word in english.INDEFINITE_PRONOUNS:
        return "PRON"
    if tag == "RB" and word in ("not", "n't"):
        return "PART"
    return "SYM" if word == "%" else universal
