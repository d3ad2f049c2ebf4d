"""From GUM's tokens to those of the Penn Treebank's newspaper text."""

import re
from collections.abc import Sequence
from itertools import pairwise

from pcfg_tool.text.abbreviations import is_abbreviation
from pcfg_tool.text.marks import opening_marks
from pcfg_tool.text.words import Span

_SPELLINGS = {"[": "-LSB-", "]": "-RSB-", "{": "-LCB-", "}": "-RCB-", "…": "...", "–": "--"}
_SPELLINGS |= {"—": "--", "―": "--", "---": "--"}
_STRAIGHTENED = str.maketrans("’ʼ´‐‑", "'''--")
_DOUBLE_QUOTES, _SINGLE_QUOTES = frozenset('"“”„«»'), frozenset("'‘’‚‹›")
_QUOTES = _DOUBLE_QUOTES | _SINGLE_QUOTES
# On one letter for each token: w a word, 0 a number, c a clitic, and marks as they are.
_find_compounds = re.compile(
    r"(?:^-(?=0))?(?:0?w|0)(?:[.%c]?[-/]\$?(?:0?w|0)|&w)*(?:-$)?|."
).finditer


def joined(text: str, spans: list[Span]) -> list[Span]:
    """The spans of one piece of text, with hyphens, slashes and units inside their words."""
    if text.lower() in ("y'all", "c'mon"):
        return [(0, len(text))]
    kinds = "".join(_kind(text[start:end]) for start, end in spans)
    found: list[Span] = []
    for compound in _find_compounds(kinds):
        start, end = spans[compound.start()][0], spans[compound.end() - 1][1]
        cuts = [start, end]
        if text.endswith("(s)", start + 1, end):
            cuts[1:1] = range(end - 3, end)
        elif text[start:end] == "....":
            cuts.insert(1, end - 1)
        found += pairwise(cuts)
    return found


def _kind(token: str) -> str:
    token = token.translate(_STRAIGHTENED)
    if token[0] == "'" and len(token) > 1 and token[1].isalpha():
        return "c"
    if token.lower() == "n't":
        return "c"
    if token[-1].isalnum() or token.endswith("(s)"):
        return "0" if token[-1].isdigit() else "w"
    return token if token in ("-", "/", ".", "%", "$", "&") else "?"


def respelled(words: Sequence[str], spans: Sequence[Span]) -> tuple[list[str], list[Span]]:
    """A sentence in the treebank's spelling, in which a final abbreviation gives up its stop."""
    found: list[str] = []
    places: list[Span] = []
    for word, span in zip(_spellings(words, spans), spans):
        if word == "." and found[-2:] == [".", "."]:  # an ellipsis with spaces
            found[-2:], places[-2:] = ["..."], [(places[-2][0], span[1])]
        else:
            found.append(word)
            places.append(span)
    last = len(found) - 1
    while last > 0 and found[last] in ("''", "'", ")", "-RSB-", "-RCB-"):
        last -= 1
    if found and len(word := found[last]) > 1 and word[-1] == "." and word[-2].isalpha():
        start, end = places[last]
        is_kept = word == "U.S."  # the treebank's one exception
        found[last : last + 1] = word if is_kept else word[:-1], "."
        places[last : last + 1] = (start, end - (not is_kept)), (end - 1, end)
    return found, places


def keeps_stop(word: str, following: str, before: str) -> bool:
    """Whether a word within a sentence keeps its full stop, as the end of `Sino-U.S.` does."""
    if word.istitle() and following.islower():  # edited text begins no sentence in lower case
        return True
    return is_abbreviation(re.split("[-/]", word)[-1], following, before)


def _spellings(words: Sequence[str], spans: Sequence[Span]) -> list[str]:
    found = [_SPELLINGS.get(word) or word.translate(_STRAIGHTENED) for word in words]
    quotes = [at for at, word in enumerate(words) if word in _QUOTES]
    by_turns = opening_marks(words) if quotes else []
    for at in quotes:
        follows = at > 0 and spans[at - 1][1] == spans[at][0]
        precedes = at + 1 < len(words) and spans[at][1] == spans[at + 1][0]
        if follows and precedes:
            is_inner = found[at - 1] in ("``", "`", "(", "-LSB-", "-LCB-")
            opens = is_inner or (words[at + 1][0].isalnum() and not words[at - 1][-1].isalnum())
        else:
            opens = precedes if follows != precedes else by_turns[at]
        found[at] = ("`" if opens else "'") * (2 if words[at] in _DOUBLE_QUOTES else 1)
    return found
