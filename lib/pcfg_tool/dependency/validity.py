"""Mend a converted sentence until it obeys the universal guidelines that UD's validator checks.

Each rule keeps what those before it have settled. Together they pass level 3 of the validator.
"""

from collections.abc import Sequence
from itertools import groupby

from pcfg_tool.dependency.english import group
from pcfg_tool.dependency.phrases import Phrase

_NOMINAL = group("NOUN PROPN PRON")
# The tags that a relation allows.
_TAGS = {
    "advmod": group("ADV ADJ CCONJ DET PART SYM"),
    "aux": group("AUX"),
    "case": group("ADP ADV CCONJ INTJ NOUN PART SCONJ SYM VERB X"),
    "cc": group("ADP ADV CCONJ PART SCONJ SYM X"),
    "cop": group("AUX PRON DET SYM"),
    "det": group("DET PRON"),
    "expl": group("PRON DET PART"),
    "mark": group("ADP ADV CCONJ PART SCONJ SYM VERB X"),
    "nummod": group("NUM NOUN SYM"),
    "punct": group("PUNCT"),
}
# Where the Penn tag leaves the universal one open, the relation decides.
_RETAGGED = {
    ("advmod", "IN"): "ADV",
    ("advmod", "RP"): "ADV",
    ("advmod", "DT"): "DET",
    ("mark", "DT"): "SCONJ",
}
_RENAMED = {
    **{("advmod", tag): "obl:unmarked" for tag in (*_NOMINAL, "NUM")},
    ("advmod", "INTJ"): "discourse",
    ("advmod", "VERB"): "advcl",
    ("nummod", "ADJ"): "amod",
    ("nummod", "DET"): "det",
    ("nummod", "PRON"): "det",
    ("nummod", "PROPN"): "compound",
}
# The only relations that may hang on a function word.
_JOINED = group("fixed reparandum conj")
_BELOW = {
    **dict.fromkeys(("case", "mark"), _JOINED | group("advmod obl cc punct")),
    **dict.fromkeys(("aux", "cop"), _JOINED | group("cc punct")),
    "cc": _JOINED | {"punct"},
    "det": _JOINED | group("det case advmod obl flat compound discourse parataxis cc punct"),
    "fixed": group("reparandum conj punct"),
    "punct": group(""),
}
_RIGHTWARD = group("conj fixed flat appos")
_ARGUMENTS = group("nsubj obj iobj obl vocative dislocated expl nmod")


def fit_tag(word: Phrase) -> None:
    """Change the word's universal tag or its relation, if the one does not allow the other."""
    name = _main_type(word)
    if word.upos == "PUNCT" and word.governor:
        word.relation = "punct"
    elif name in _TAGS and word.upos not in _TAGS[name]:
        if upos := _RETAGGED.get((name, word.xpos)):
            word.upos = upos
        else:
            word.relation = _RENAMED.get((name, word.upos), "dep")


def free_from_function_word(word: Phrase) -> None:
    """What may not hang on a function word goes up to that word's head."""
    while head := word.governor:
        is_fixed_name = word.relation == "fixed" and "PROPN" in (word.upos, head.upos)
        if is_fixed_name or (_main_type(word) in _RIGHTWARD and word.precedes(head)):
            word.relation = "dep"
        if _main_type(head) not in _BELOW or _main_type(word) in _BELOW[_main_type(head)]:
            break
        word.governor = head.governor


def is_argument(word: Phrase) -> bool:
    """Whether `mend_arguments` may rename this dependent."""
    return _main_type(word) in ("nsubj", "csubj", "obj", "obl")


def mend_arguments(head: Phrase) -> None:
    """A word has at most one subject and one object, and only a predicate has obliques."""
    _keep_one_subject(head)
    _keep_one_object(head)
    _rename_obliques(head)


def _main_type(word: Phrase) -> str:
    return word.relation.partition(":")[0]


def _having(head: Phrase, *names: str) -> list[Phrase]:
    return [word for word in head.dependents if _main_type(word) in names]


def _keep_one_subject(head: Phrase) -> None:
    """In "the point is that it fits", the first is an outer one; in "what it does", no subject."""
    subjects = _having(head, "nsubj", "csubj")
    if len(subjects) < 2:
        return
    inner = ([word for word in subjects if word.precedes(head)] or subjects[:1])[-1]
    copulas = _having(head, "cop")
    for word in subjects:
        if copulas and word.precedes(copulas[0]) and copulas[0].precedes(inner):
            word.relation = f"{_main_type(word)}:outer"
        elif word is not inner:
            word.relation = "obj" if word.xpos.startswith("W") else "dislocated"


def _keep_one_object(head: Phrase) -> None:
    objects = _having(head, "obj")
    if len(objects) < 2:
        return
    nearest = next((word for word in objects if head.precedes(word)), objects[-1])
    for word in objects:
        if word is not nearest:
            word.relation = "obl" if word.precedes(head) else "obl:unmarked"


def _rename_obliques(head: Phrase) -> None:
    """What modifies a noun that is no predicate is `nmod`."""
    obliques = _having(head, "obl")
    is_noun = obliques and head.upos in _NOMINAL and _main_type(head) in _ARGUMENTS
    if is_noun and not _having(head, "cop", "nsubj", "csubj"):
        for word in obliques:
            word.relation = "nmod:unmarked" if word.relation == "obl:unmarked" else "nmod"


def uncross_punctuation(words: Sequence[Phrase]) -> None:
    """A run of marks with an arc that crosses another goes to the word beside it."""
    # Places count from 1, and 0 is the root's.
    arcs = [
        sorted((word.index + 1, word.governor.index + 1 if word.governor else 0)) for word in words
    ]
    # The leftmost and the rightmost word that each is linked to.
    left, right = list(range(len(words) + 1)), list(range(len(words) + 1))
    for low, high in arcs:
        left[high], right[low] = min(left[high], low), max(right[low], high)

    def crosses(word: Phrase) -> bool:
        low, high = arcs[word.index]
        between = slice(low + 1, high)
        return min(left[between], default=low) < low or max(right[between], default=high) > high

    for is_mark, run in groupby(words, lambda word: word.relation == "punct"):
        if is_mark and any(map(crosses, marks := list(run))):
            beside = words[marks[0].index - 1 if marks[0].index else marks[-1].index + 1]
            for word in marks:
                word.governor = beside
