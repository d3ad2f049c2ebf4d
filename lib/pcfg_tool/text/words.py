"""Cut the text between two spaces into tokens, as the GUM treebank has them.

Patterns run on an ASCII outline of the text, so they need no Unicode tables, and tokens keep the
characters that were typed.
"""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

_PREFIXES = (
    "anti|bi|co|counter|cross|de|e|ex|extra|inter|intra|macro|micro|mid|mini|multi|neo|non|pan"
    "|post|pre|pro|proto|pseudo|quasi|re|semi|socio|sub|super|trans|tri|ultra|un"
)
_ENDINGS = "com|org|net|edu|gov|io|info|uk|us|de|html|pdf|txt"
# Repeats that can fail late are bounded, so that no text takes quadratic time.
_TOKEN = rf"""(?xi)
      -[LR]RB-
    | (?:https?://|ftp://|www\.|doi:) (?:[^<>"()\[\]]|\(\w{{1,80}}\))*
      (?:[\w/=\#]|\(\w{{1,80}}\))
    | \w[\w.+-]{{0,63}} @ [\w-]{{1,63}} (?:\.[\w-]+)+
    | (?:\w{{1,63}}\.){{1,5}} (?-i:{_ENDINGS})\b (?:/[\w/.%?=&\#-]*[\w/])?
    | (?<!\w) [\#@][a-z]\w*
    | ^[:;]-?[()DP]$ | \[\.\.\.\] | \.{{2,}} | -{{2,}} | `` | ''
    | (?:\d{{3}}-){{1,2}}\d{{4}}\b
    | (?:\d+(?:[.,:/]\d+)+ | (?<![\w.])\.\d+) (?:st|nd|rd|th|s)?
    | \d+ (?=(?:[ap]m|[ckm]?m|[km]?g|ml|lbs?|oz|ft|mph|[kmgt]b)\b|[ap]\.m\b)
    | (?-i: [A-Z]{{1,2}}\$ | [A-Z]{{1,3}}&[A-Z]{{1,3}}\b | [A-Z][a-z]?\.[A-Z][a-z]?\b(?!\.\w) )
    | (?:[a-z]\.){{1,8}}[a-z]\b | c\+\+
    | '(?:s|m|d|ll|re|ve|em|til|cause|cuz|\d0s)\b(?!') | ^'\d\d\b(?!') | 'n' | ^'t(?=is\b|was\b)
    | (?:(?:{_PREFIXES})-(?=\w))* \w+ (?:'\w+)* (?:-(?:wise|esque)\b)? (?:\(s\))?
    | .
"""
_find_tokens = re.compile(_TOKEN).finditer
_find_clitic = re.compile(r"(?i)(?<=\w)(?:n't|'(?:s|m|d|ll|re|ve))$").search
_LONGEST_CLITIC = 3
_MOST_CLITICS = 3
# Two words written as one, and where the second begins.
_FUSED = {"cannot": 3, "gimme": 3, "gonna": 3, "gotta": 3, "lemme": 3, "lotta": 3, "wanna": 3}
_FUSED |= {"outta": 3, "y'all": 2, "c'mon": 3}
_LOOK_ALIKES = {"’": "'", "‐": "-", "‑": "-", "“": '"', "”": '"'}


@lru_cache(maxsize=1 << 16)
def split_words(text: str) -> tuple[str, ...]:
    """The tokens of text that holds no space. A full stop after a word is always cut off."""
    if text.isalpha() and text.lower() not in _FUSED:
        return (text,)
    outline = text if text.isascii() else "".join(map(_outline, text))
    found: list[str] = []
    for token in _find_tokens(outline):
        start, end = token.span()
        if found and _modifies(text[start], found[-1]):
            found[-1] += text[start:end]
        else:
            cuts = [start, *_cuts(outline, start, end), end]
            found += [text[left:right] for left, right in pairwise(cuts)]
    return tuple(found)


def _cuts(outline: str, start: int, end: int) -> list[int]:
    """Where the clitics of one word begin."""
    if second := _FUSED.get(outline[start:end].lower()):
        return [start + second]
    cuts: list[int] = []
    while len(cuts) < _MOST_CLITICS:
        clitic = _find_clitic(outline, max(start + 1, end - _LONGEST_CLITIC), end)
        if not clitic:
            break
        end = clitic.start()
        cuts.insert(0, end)
    return cuts


def _modifies(character: str, before: str) -> bool:
    """Whether this only shapes the symbol before it, as in an emoji of several code points."""
    return character in "\u200d\ufe0f" or "🏻" <= character <= "🏿" or before.endswith("\u200d")


def _outline(character: str) -> str:
    if character.isascii():
        return character
    if character in "\u200d\ufe0f":
        return "^"
    kind = unicodedata.category(character)
    if kind[0] in "LM" or kind == "Cf":
        return "X" if kind == "Lu" else "x"
    if kind[0] == "N":
        return "0"
    return "_" if kind == "Zs" else _LOOK_ALIKES.get(character, "<")
