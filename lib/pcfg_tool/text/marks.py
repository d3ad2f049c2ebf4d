"""The spellings of quotes, dashes, ellipses and brackets, and a sentence in those of a vocabulary.

>>> respeller({"``", "''", "n't"})(['"', "Do", "n’t", '"'])
['``', 'Do', "n't", "''"]
"""

from collections.abc import Callable, Container, Sequence

# Each kind of mark lists its spellings, the Penn Treebank's first. A pair opens and closes.
_DOUBLE_QUOTES = [("``", "''"), ('"', '"'), ("“", "”"), ("„", "“"), ("«", "»")]
_SINGLE_QUOTES = [("`", "'"), ("'", "'"), ("‘", "’"), ("‚", "’"), ("‹", "›")]
_ROUND = [("-LRB-", "-RRB-"), ("(", ")"), ("（", "）")]
_SQUARE = [("-LSB-", "-RSB-"), ("[", "]")]
_CURLY = [("-LCB-", "-RCB-"), ("{", "}")]
_DASHES = ["--", "—", "–", "---", "―"]
_HYPHENS = ["-", "‐", "‑", "−"]
_ELLIPSES = ["...", "…", "..", "...."]
# A kind of mark, with the one that stands in if a vocabulary has none of its spellings.
_PAIRED = [
    (_DOUBLE_QUOTES, _SINGLE_QUOTES),
    (_SINGLE_QUOTES, _DOUBLE_QUOTES),
    (_ROUND, _SQUARE),
    (_SQUARE, _ROUND),
    (_CURLY, _ROUND + _SQUARE),
]
_UNPAIRED = [(_DASHES, _HYPHENS), (_HYPHENS, []), (_ELLIPSES, [])]

_TWO_WAY_QUOTES = frozenset('"«»')
_OPENING = frozenset(
    ["``", "“", "„", "`", "‘", "‚", "‹", "(", "（", "[", "{", "-LRB-", "-LSB-", "-LCB-"]
)
_SAYING = frozenset(["said", "says", "say", "asked", "added", "adds", "wrote", "replied", "saying"])


def respeller(known: Container[str]) -> Callable[[Sequence[str]], list[str]]:
    """A function that spells a sentence's marks as `known` does, token for token.

    A mark that is known stays. Of a pair, both must be known: one stray is no spelling.
    """
    respelled: dict[tuple[str, bool], str] = {}
    for pairs, stand_ins in _PAIRED:
        usable = [pair for pair in pairs + stand_ins if pair[0] in known and pair[1] in known]
        for pair in reversed(pairs if usable else []):
            opening, closing = pair if pair in usable else usable[0]
            respelled[pair[0], True], respelled[pair[1], False] = opening, closing
    for marks, others in _UNPAIRED:
        if usual := next((mark for mark in marks + others if mark in known), None):
            respelled |= {(mark, False): usual for mark in marks if mark not in known}
    if "`" in known:  # then a straight one is known only as closing
        respelled["'", True] = "`"
    if ("«", True) in respelled:  # German has them the other way round
        respelled["»", True], respelled["«", False] = respelled["«", True], respelled["»", False]

    def respell(words: Sequence[str]) -> list[str]:
        return [
            respelled.get((word, opens)) or _with_known_apostrophe(word, known)
            for word, opens in zip(words, opening_marks(words))
        ]

    return respell


def opening_marks(words: Sequence[str]) -> list[bool]:
    """For each token, whether it opens a quotation or a bracket."""
    opens = [word in _OPENING for word in words]
    if "„" in words:
        opens = [is_open and word != "“" for word, is_open in zip(words, opens)]
    # Such quotes take turns, but a quotation may have begun in an earlier sentence.
    places = [at for at, word in enumerate(words) if word in _TWO_WAY_QUOTES]
    evidence = sum(_leaning(words, at) * (-1) ** turn for turn, at in enumerate(places))
    for turn, at in enumerate(places):
        opens[at] = (turn % 2 == 0) == (evidence >= 0)
    if "'" in words and "`" not in words:
        _open_single_quotes(words, opens)
    return opens


def _leaning(words: Sequence[str], at: int) -> int:
    """How much a quote's neighbours say that it opens; below 0, that it closes."""
    if at == 0 or words[at - 1] in (":", "(", "-LRB-"):
        return 4
    if at == len(words) - 1 or words[at + 1] in (",", ".", ";", ":", "?", "!", ")", "-RRB-"):
        return -4
    if words[at - 1] == ",":
        return 2 if at > 1 and words[at - 2] in _SAYING else -1
    return -2 if words[at - 1] in (".", "?", "!") else 1


def _open_single_quotes(words: Sequence[str], opens: list[bool]) -> None:
    """A straight one opens if another follows to close it, unless it can be a possessive."""
    places = [at for at, word in enumerate(words) if word == "'"]
    is_open = False
    for at in places:
        is_possessive = at > 0 and words[at - 1].endswith("s") and len(words[at - 1]) > 3
        may_open = at == 0 or (at < places[-1] and not is_possessive and _leaning(words, at) > -2)
        is_open = opens[at] = may_open and not is_open


def _with_known_apostrophe(word: str, known: Container[str]) -> str:
    if ("'" not in word and "’" not in word) or word in known:
        return word
    spellings = word.replace("’", "'"), word.replace("'", "’")
    return next((spelling for spelling in spellings if spelling in known), word)
