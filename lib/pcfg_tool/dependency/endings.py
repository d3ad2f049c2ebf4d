"""Take a regular English ending off a word in lower case, by its spelling alone.

>>> without_s("cities"), without_verb_ending("hoping"), without_degree("biggest")
('city', 'hope', 'big')
"""

import re

_VOWEL, _CONSONANT = "[aeiou]", "[b-df-hj-np-tv-z]"
_search_hiss = re.compile("(?:ss|x|zz|tz|ch|sh)es$").search
_search_doubled = re.compile(
    rf"(?:(?:{_CONSONANT}|qu){_VOWEL}([bdgkmnprtv])\1|\w{{3}}[eo]ll)$"
).search
# Stems that have lost a silent e.
_search_silent_e = re.compile(
    rf"""(?x) (?: [cuv] | [^s]s | [^zt]z | [^aeiourlw]l | [dlr]g | (?:ch|r)ang | [^ae]at | [iu]at
      | (?:{_CONSONANT}|qu) (?: [aiou][bdk] | [aeiu]g | [aiu][mr] | [iu][ln] | [ou]t | ap )
      | ^(?:{_CONSONANT}|qu)+ [aeiouy] [b-df-hj-np-tv]
    )$"""
).search


def without_s(word: str) -> str:
    """For a plural noun, or a verb after he, she or it."""
    if word.endswith(("'s", "s'")):
        return word[:-2] or word
    if len(word) < 3 or not word.endswith("s") or word.endswith(("ss", "sis")) or word[-2] == "0":
        return word
    if word.endswith(("yses", "eses")) and len(word) > 7:
        return word[:-2] + "is"
    if word.endswith("ies") and len(word) > 4:
        return word[:-3] + "y"
    return word[:-2] if _search_hiss(word) else word[:-1]


def without_verb_ending(word: str) -> str:
    """For a past form or a participle."""
    if word.endswith("ing") and re.search("[aeiouy]", word[:-3]):
        return _restored(word[:-3])
    if word.endswith("'d") and len(word) > 3:
        return word[:-2]
    return _without(word, "ed")


def without_degree(word: str) -> str:
    """For a comparative or a superlative."""
    return _without(word, "est" if word.endswith("est") else "er")


def _without(word: str, ending: str) -> str:
    stem = word.removesuffix(ending)
    if stem == word or len(stem) < 2:
        return word
    if stem.endswith("i") and len(stem) > 2:
        return stem[:-1] + "y"
    return stem + "e" if stem[-1] in "ei" else _restored(stem)


def _restored(stem: str) -> str:
    if _search_doubled(stem):
        return stem[:-1]
    return stem + "e" if _search_silent_e(stem) else stem
