"""Words whose full stop is part of them, and what that says about the sentence's end."""

import re

# A name or a phrase always follows these.
_LEADING = """
    Adm Brig Capt Cmdr Col Cpl Dr Drs Fr Ft Gen Gov Hon Lt Maj Messrs Mlle Mme Mr Mrs Ms Mt Mx
    Pres Prof Pvt Rep Reps Rev Sen Sens Sgt Supt Cf cf E.g e.g I.e i.e P.S v viz vs
"""
# These may also be a sentence's last word.
_TRAILING = """
    Jan Feb Apr Jun Jul Aug Sep Sept Oct Nov Dec Mon Tue Tues Thu Thur Thurs Fri
    Assn Bros Co Corp Cos Dept Esq Inc Jr Ltd Mfg Sr Univ Ave Blvd Hwy Rd Sq St
    Ala Ariz Calif Colo Conn Fla Ga Kan Ky Md Mich Minn Mont Neb Nev Okla Tenn Va Vt Wis Wyo
    al approx ca dept ed eds esp etc govt ibid incl lb lbs misc oz tbsp tsp yr yrs
"""
# Without a number after them, these are ordinary words.
_BEFORE_NUMBERS = """
    art b c ch chap d eq est ext fig figs mar no nos op p para pp sat sec sun tel vol vols wed
"""
# Capitalised, these begin a sentence far more often than they continue a name.
_OPENERS = """
    A After Also Although An And As At Because Before But By Do For From He Her Here His How However
    I If In It Its Many Most My No Now On Our She Since So Some That The Their Then There These They
    This Those To We What When Where While Who Why With Yet You Your
"""
LEADING, TRAILING, BEFORE_NUMBERS, OPENERS = (
    frozenset(words.split()) for words in (_LEADING, _TRAILING, _BEFORE_NUMBERS, _OPENERS)
)
_is_dotted = re.compile(r"(?:[A-Za-z]\.)+[A-Za-z]|[A-Z][a-z]?\.[A-Z][a-z]?").fullmatch


def leads_on(word: str) -> bool:
    """Whether `word.` is an abbreviation that never ends a sentence."""
    return word in LEADING or (word.isupper() and len(word) > 2 and word.title() in LEADING)


def is_abbreviation(word: str, following: str) -> bool:
    """Whether the full stop after `word` belongs to it. `following` is the next token, or ''."""
    if leads_on(word) or word in TRAILING or _is_dotted(word):
        return True
    if word.lower() in BEFORE_NUMBERS and following[:1].isdigit():
        return True
    is_initial = len(word) == 1 and word.isupper()
    return is_initial and bool(following) and following not in OPENERS
