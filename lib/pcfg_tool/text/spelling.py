"""What a word's spelling says about it, in any script."""

import re
import unicodedata

_DIGIT = re.compile(r"\d")


def folded(word: str) -> str:
    """Ignore case, how accents are composed, and which digits a number has."""
    if word.isascii() and word.isalpha():
        return word.lower()
    return _DIGIT.sub("0", unicodedata.normalize("NFC", word).lower())


def shape(word: str) -> str:
    """Name a word's runs of capitals, other letters and digits.

    >>> shape("McCoy-2")
    'AaAa-0'
    """
    if word.isascii() and word.isalpha() and (word.islower() or word[1:].islower()):
        return "a" if word.islower() else "Aa"
    runs = ""
    for letter in unicodedata.normalize("NFC", word):
        kind = "0" if letter.isdigit() else letter
        if letter.isalpha() or unicodedata.category(letter).startswith("M"):
            kind = "A" if letter.isupper() else "a"
        if not runs.endswith(kind):
            runs += kind
            if len(runs) == 6:
                break
    return runs


def classes(form: str) -> list[str]:
    """List ever wider classes of a folded word. Their names start with a space, as no word does."""
    outline = shape(form)[:3]
    return [f" {outline}  {form[-3:]}", f" {outline} {form[-1:]}", f" {outline}", " "]
