"""Mend a converted sentence until it obeys the universal guidelines that UD's validator checks.

Each step keeps what the steps before it have settled.
"""

from itertools import groupby

from pcfg_tool.dependency.conllu import Sentence, Word
from pcfg_tool.dependency.english import group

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


def made_valid(sentence: Sentence) -> Sentence:
    """The sentence as it passes level 3 of the validator."""
    mended = Sentence(list(map(_with_fitting_tag, sentence.words)))
    _free_function_words(mended)
    below = mended.dependents()
    for head in mended.heads_first():
        if below[head]:
            _keep_one_subject(mended.words, head, below[head])
            _keep_one_object(mended.words, head, below[head])
            _rename_obliques(mended.words, head, below[head])
    _uncross_punctuation(mended.words)
    return mended


def _with_fitting_tag(word: Word) -> Word:
    name = word.main_type
    if word.upos == "PUNCT" and word.head:
        return word if name == "punct" else word._replace(relation="punct")
    if name not in _TAGS or word.upos in _TAGS[name]:
        return word
    if upos := _RETAGGED.get((name, word.xpos)):
        return word._replace(upos=upos)
    return word._replace(relation=_RENAMED.get((name, word.upos), "dep"))


def _free_function_words(sentence: Sentence) -> None:
    """What may not hang on a function word goes up to that word's head."""
    words = sentence.words
    for number in sentence.heads_first():
        word = words[number - 1]
        while word.head:
            head = words[word.head - 1]
            is_fixed_name = word.relation == "fixed" and "PROPN" in (word.upos, head.upos)
            if is_fixed_name or (word.main_type in _RIGHTWARD and number < word.head):
                word = word._replace(relation="dep")
            if head.main_type not in _BELOW or word.main_type in _BELOW[head.main_type]:
                break
            word = word._replace(head=head.head)
        words[number - 1] = word


def _having(words: list[Word], among: list[int], *names: str) -> list[int]:
    return [number for number in among if words[number - 1].main_type in names]


def _rename(words: list[Word], number: int, relation: str) -> None:
    words[number - 1] = words[number - 1]._replace(relation=relation)


def _keep_one_subject(words: list[Word], head: int, below: list[int]) -> None:
    """In "the point is that it fits", the first is an outer one; in "what it does", no subject."""
    subjects = _having(words, below, "nsubj", "csubj")
    if len(subjects) < 2:
        return
    inner = max((number for number in subjects if number < head), default=subjects[0])
    copulas = _having(words, below, "cop")
    for number in subjects:
        word = words[number - 1]
        if number < inner and copulas and number < copulas[0] < inner:
            _rename(words, number, f"{word.main_type}:outer")
        elif number != inner:
            _rename(words, number, "obj" if word.xpos.startswith("W") else "dislocated")


def _keep_one_object(words: list[Word], head: int, below: list[int]) -> None:
    objects = _having(words, below, "obj")
    nearest = min(objects, key=lambda number: (number < head, abs(number - head)), default=0)
    for number in objects:
        if number != nearest:
            _rename(words, number, "obl" if number < head else "obl:unmarked")


def _rename_obliques(words: list[Word], head: int, below: list[int]) -> None:
    """What modifies a noun that is no predicate is `nmod`."""
    noun = words[head - 1]
    is_argument = noun.upos in _NOMINAL and noun.main_type in _ARGUMENTS
    if is_argument and not _having(words, below, "cop", "nsubj", "csubj"):
        for number in _having(words, below, "obl"):
            is_unmarked = words[number - 1].relation == "obl:unmarked"
            _rename(words, number, "nmod:unmarked" if is_unmarked else "nmod")


def _uncross_punctuation(words: list[Word]) -> None:
    """A run of marks with an arc that crosses another goes to the word beside it."""
    # The leftmost and the rightmost word that each is linked to.
    left, right = list(range(len(words) + 1)), list(range(len(words) + 1))
    for number, word in enumerate(words, 1):
        low, high = sorted((number, word.head))
        left[high], right[low] = min(left[high], low), max(right[low], high)

    def crosses(number: int) -> bool:
        low, high = sorted((number, words[number - 1].head))
        between = slice(low + 1, high)
        return min(left[between], default=low) < low or max(right[between], default=high) > high

    numbers = range(1, len(words) + 1)
    for is_mark, run in groupby(numbers, lambda number: words[number - 1].relation == "punct"):
        if is_mark and any(map(crosses, marks := list(run))):
            beside = marks[0] - 1 or marks[-1] + 1
            for number in marks:
                words[number - 1] = words[number - 1]._replace(head=beside)
