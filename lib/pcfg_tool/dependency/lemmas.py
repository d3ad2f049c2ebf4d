"""An English word's dictionary form, from the word and its tag, as Universal Dependencies has it.

Closed classes are listed here, `endings` has the regular spellings, and data/lemmas.gz has
the words on which those fail. That file is read when the first word needs it.

>>> lemma("Mice", "NNS"), lemma("saw", "VBD"), lemma("saw", "NN"), lemma("n’t", "RB")
('mouse', 'see', 'saw', 'not')
"""

from functools import cache, lru_cache

from pcfg_tool.dependency.endings import without_degree, without_s, without_verb_ending
from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source

NOUN, VERB, DEGREE, CAPITALISED = "n", "v", "a", "c"  # the word classes of the data file
_CLASSES = {
    **dict.fromkeys(("NNS", "NNPS", "N"), NOUN),
    **dict.fromkeys(("VBD", "VBG", "VBN", "VBZ", "AUX", "AUXG", "V"), VERB),
    **dict.fromkeys(("JJR", "JJS", "RBR", "RBS"), DEGREE),
}
# Tags, and after each lemma its forms under those tags.
_CLOSED_CLASSES = {
    "VB VBD VBG VBN VBP VBZ AUX AUXG V MD": """be am is are was were been being 's 'm 're s m re ai,
        have has had having 've ve, do does did done""",
    "VBD VBN": "have 'd d, lie lain, get got",
    "VBD": "lie lay",
    "VBG": "go gon",
    "VB VBP": "want wan, let lem, give gim",
    "MD": "will 'll ll wo, would 'd d, can ca, shall sha",
    "PRP": "I i me, we us 's, he him, she her, they them 'em em, you ya u y', it 't",
    "PRP PRP$": "my mine, your yours ur, our ours, their theirs",
    "PRP$": "her hers",
    "WP": "who whom",
    "POS": "'s ' s",
    "DT": "a an, this these, that those",
    "RB": "not n't nt",
    "TO": "to na ta",
    "IN": "because 'cause cause cuz 'cuz, until 'til til, with w/, without w/o",
    "CC": "and 'n' 'n",
    "JJR": "good better, bad worse, more, less",
    "JJS": "good best, bad worst, most, least",
    "RBR": "well better, badly worse, more, less",
    "RBS": "well best, badly worst, most, least",
    "NNS NNPS N": "person people",
}
_LISTED = {
    (form, tag): forms[0]
    for tags, entries in _CLOSED_CLASSES.items()
    for forms in map(str.split, entries.split(","))
    for form in forms
    for tag in tags.split()
}
_PLAIN_MARKS = str.maketrans("’‘ʼ´“”„–—", "''''\"\"\"--")
_AS_TYPED = frozenset(["NNP", "SYM", "LS", "ADD", "NFP", "$", "FW"])
_PREFIXES = (
    "co",
    "de",
    "dis",
    "inter",
    "mis",
    "out",
    "over",
    "pre",
    "re",
    "sub",
    "un",
    "under",
    "up",
)
_ENDS_OF_COMPOUNDS = ("men", "children", "wives", "knives", "shelves", "teeth", "feet")
_LONGEST_WORD = 60


def lemma(word: str, tag: str) -> str:
    """The lemma of a word with a Penn tag. Names and acronyms keep their capitals.

    The N and V of textbooks count too. Under a tag that does not tell how the word is inflected,
    it is the word in lower case.
    """
    return _lemma(word, tag) if len(word) <= _LONGEST_WORD else word


def regular(word: str, word_class: str) -> str:
    """The lemma that spelling alone gives a word in lower case."""
    if word_class == DEGREE:
        return without_degree(word)
    return without_s(word) if word_class == NOUN or word[-1] == "s" else without_verb_ending(word)


@lru_cache(maxsize=1 << 16)
def _lemma(word: str, tag: str) -> str:
    word = word if word.isascii() else word.translate(_PLAIN_MARKS)
    if word in ("``", "''"):
        return '"'
    lower = word.lower()
    found = _LISTED.get((lower, tag))
    is_mark = not any(map(str.isalpha, word)) or word[0] + word[-2:] == "-B-"
    if tag in _AS_TYPED or is_mark:
        return found or word
    if found is None and tag in _CLASSES:
        found = _uninflected(lower, _CLASSES[tag])
    found = found or lower
    if tag == "NNPS" or (tag in ("NN", "NNS") and _is_acronym(word, found)):
        return _with_capitals_of(word, found)
    return (
        _exceptions().get((CAPITALISED, found), found) if tag == "JJ" and word != lower else found
    )


def _uninflected(word: str, word_class: str) -> str:
    exceptions = _exceptions()
    if found := exceptions.get((word_class, word)):
        return found
    start, hyphen, last = word.rpartition("-")
    if start and last:
        return start + hyphen + _uninflected(last, word_class)
    for ending in _ENDS_OF_COMPOUNDS if word_class == NOUN else ():
        if word.endswith(ending):
            return word.removesuffix(ending) + exceptions[NOUN, ending]
    for prefix in _PREFIXES if word_class == VERB else ():
        rest = word.removeprefix(prefix)
        if len(rest) > 4 and (found := exceptions.get((VERB, rest))):
            return prefix + found
    return regular(word, word_class)


def _is_acronym(word: str, lower: str) -> bool:
    """Whether capitals belong to a noun, as in DNA and iPod, and are not a heading's."""
    if word.isupper():
        return len(lower) < 5 or not word.isalpha()
    return any(map(str.isupper, word[1:]))


def _with_capitals_of(word: str, lower: str) -> str:
    if word.lower().startswith(lower):
        return word[: len(lower)]
    return lower.upper() if word.isupper() else word[0] + lower[1:]


@cache
def _exceptions() -> dict[tuple[str, str], str]:
    rows = map(str.split, Source(bundled("lemmas.gz")).lines())
    return {(word_class, form): found for word_class, form, found in rows}
