"""Line gold sentences up with test ones, and say where that first fails."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import TypeVar
from unicodedata import normalize

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.trees.sentences import as_written

Item = TypeVar("Item")
ADVICE = "both must hold the same sentences, in the same order and cut into the same words"


class MisalignedError(InputError):
    """Gold and test do not hold the same sentences."""


def pairs(gold: Iterable[Item], test: Iterable[Item]) -> Iterator[tuple[int, Item, Item]]:
    """Each sentence's number, from 1, with its gold and its test item."""
    for number, (wanted, found) in enumerate(zip_longest(gold, test), 1):
        if wanted is None or found is None:
            has, lacks = ("test", "gold") if wanted is None else ("gold", "test")
            cause = f"sentence {number} is in the {has} file, but the {lacks} file ends before it"
            raise MisalignedError(f"{cause}; {ADVICE}")
        yield number, wanted, found


def spelling(word: str) -> str:
    """One form for the ways of writing a bracket or an accent."""
    return normalize("NFC", as_written(word))


def check_words(number: int, gold: Sequence[str], test: Sequence[str]) -> None:
    """Refuse different words. How brackets and accents are spelled makes no difference."""
    if gold == test:
        return
    for position, words in enumerate(zip_longest(gold, test, fillvalue=""), 1):
        if len(set(map(spelling, words))) > 1:
            wanted, found = (quoted(word) if word else "no more words" for word in words)
            raise MisalignedError(
                f"sentence {number} differs at word {position}: "
                f"gold has {wanted}, test has {found}; {ADVICE}"
            )
