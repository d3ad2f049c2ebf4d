"""Words whose full stop is part of them, and what that says about the sentence's end."""

import re

from pcfg_tool.text.function_words import is_opener

# A name or a phrase always follows these, however they are capitalised.
_LEADING = "capt cf cmdr cpl dr drs e.g i.e lt messrs mlle mme mr mrs mx p.s pvt sgt supt v viz vs"
# In lower case, these can be words or units.
_TITLES = """
    Adm Amb Atty Brig Col Det Fr Ft Gen Gov Hon Insp Lieut Maj Ms Msgr Mt Pres Prof Rep Reps Rev Sen
    Rt Sens Sr Ste Chas Jos Ph Thos Wm
"""
# These may also be a sentence's last word, and are no words in lower case.
_TRAILING = """
    jan feb apr jun jul aug sep sept oct nov dec mon tue tues thu thur thurs fri
    assn assoc bhd bros cie co corp cos dept esq inc intl jr ltd mfg natl pty univ
    ave bldg blvd hwy pkwy rd rte sq st
    ala ariz calif colo conn fla ga kan kans ky md mich minn mont neb nebr nev okla tenn va vt wis
    wisc wyo al approx appt asst attn avg ca ed eds esp etc excl govt ibid incl lb lbs misc oz tbsp
    tsp yr yrs
"""
# These are also names or words, and are short for a state after a comma or before lower case.
_STATES = "Ark Del Ill Ind La Mass Miss Mo Ont Ore Pa Penn Que Tex Wash"
# Without a number after them, these are ordinary words.
_BEFORE_NUMBERS = """
    apt art b c ch chap d div eq eqn eqs est ex ext fig figs fl mar max min no nos op p par para pg
    pp prop pt pts ref refs rm rt sat sec sect ser ste sun tab tel ver vol vols wed
"""
# Books of the Bible, which are short for those before a chapter and a verse.
_BOOKS = """
    Chr Chron Cor Dan Deut Eccl Eccles Eph Esth Exod Ezek Gal Hab Hag Heb Hos Is Isa Jas Jer Jn Jon
    Josh Judg Kgs Lam Lev Lk Mac Macc Mal Matt Mic Mk Nah Neh Num Obad Pet Phil Philem Prov Ps Psa
    Pss Rom Sam Sir Thess Tim Tit Zech Zeph
"""
# These are abbreviations unless a capital follows.
_MEASURES = "ft gal hr hrs mi mins mos pt pts qt secs wk wks yd yds"
_LEADING_WORDS, _TITLE_WORDS, _TRAILING_WORDS, _STATE_WORDS, _NUMBERED_WORDS, _MEASURE_WORDS = (
    frozenset(words.split())
    for words in (_LEADING, _TITLES, _TRAILING, _STATES, _BEFORE_NUMBERS, _MEASURES)
)
_LISTED = frozenset(
    " ".join([_LEADING, _TITLES, _TRAILING, _STATES, _BEFORE_NUMBERS, _MEASURES]).lower().split()
)
_BOOK_WORDS = frozenset(_BOOKS.split())
_BEFORE_SOURCES = frozenset(["(", "[", "cf.", "Cf."])
_is_verse = re.compile(r"\d{1,3}[:.]\d").match
_NAMES = frozenset(["Al", "Ed", "Oz"])
_is_dotted = re.compile(r"(?:[A-Za-z]\.)+[A-Za-z]|[A-Z][a-z]?\.[A-Z][a-z]?|(?i:ph\.d)").fullmatch
_is_letter = re.compile(r"[a-z]\.").fullmatch
_is_roman = re.compile(r"[IVX]{2,5}\.?").fullmatch
_lacks_vowels = re.compile(r"[B-DF-HJ-NP-TV-XZ][b-df-hj-np-tv-xz]{1,4}").fullmatch
_SOUNDS = frozenset(["Hm", "Hmm", "Hmmm", "Mm", "Mmm", "Mhm", "Shh", "Thx", "Pls", "Plz", "Btw"])


def leads_on(word: str) -> bool:
    """Whether `word.` is an abbreviation that never ends a sentence."""
    if word.lower() in _LEADING_WORDS:
        return len(word) > 2 or not word.isupper() or word == "MR"
    return word != "Sr" and (word.title() if word.isupper() and word[2:] else word) in _TITLE_WORDS


def begins_after_abbreviation(word: str, following: str) -> bool:
    """Whether a new sentence begins with the token that follows the abbreviation `word.`"""
    return is_opener(following) and not leads_on(word)


def may_be_abbreviation(word: str) -> bool:
    """False only if `is_abbreviation` is, whatever follows but a comma, a semicolon or a number."""
    return (
        len(word) < 2 or word.lower() in _LISTED or not word.isalpha() or bool(_lacks_vowels(word))
    )


def is_abbreviation(word: str, following: str, before: str = "") -> bool:
    """Whether the full stop after `word` belongs to it. Its neighbours are '' if there are none."""
    lower, first = word.lower(), following[:1]
    if leads_on(word) or word in _TITLE_WORDS or _is_dotted(word):
        return True
    if lower in _TRAILING_WORDS and word not in _NAMES and not (word.isupper() and len(word) < 3):
        return True
    if not word.isalpha():
        return False
    is_numbered = first.isdigit() or first == "#" or (word.istitle() and _is_roman(following))
    if first in (",", ";") or (lower in _NUMBERED_WORDS and is_numbered):
        return True
    if first.isdigit() and word.istitle() and _is_source(word, following, before):
        return True
    if word in _STATE_WORDS:
        return before == "," or first.islower()
    if lower in ("ms", "mt", "prof"):
        return not before[:1].isdigit() and bool(first) and not is_opener(following)
    if lower in _MEASURE_WORDS or (_lacks_vowels(word) and word not in _SOUNDS) or word == "Ed":
        return bool(first) and not first.isupper()
    if len(word) == 1 and word.islower() and any(map(_is_letter, (before, following))):
        return True  # as in: e. g.
    if len(word) > 1 or not first or is_opener(following):
        return False
    if word == "I" and before.islower() and first.isupper():  # as in: So did I. Bob left.
        return following.endswith(".")
    # An initial, also in a text with no capitals: `john f. kennedy`, but not `see u. bye`.
    return word.isupper() or (word not in "aikux" and first.islower() and not before[:1].isupper())


def _is_source(word: str, number: str, before: str) -> bool:
    """Whether this cites a place in a work, as `Phil. 4:8` and `(Aen. 6)` do."""
    if before in _BEFORE_SOURCES:
        return len(word) < 8
    if word in _BOOK_WORDS:
        return bool(_is_verse(number)) or before in ("1", "2", ";", "see", "See")
    return before in (";", "see", "See") and len(word) < 8 and bool(_is_verse(number))
