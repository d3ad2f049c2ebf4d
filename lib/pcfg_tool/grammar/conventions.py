"""What a grammar's file cannot say of itself, and how a weight is printed."""

import math
import unicodedata
from typing import NamedTuple

from pcfg_tool.errors import OptionError, option
from pcfg_tool.files.source import tokens

LARGEST_LOG = 700  # a weight whose natural logarithm lies within this of 0 fits a double


class Conventions(NamedTuple):
    """How to take a grammar's numbers and symbols."""

    log_base: float | None = None  # the weights are logarithms to this base
    characters: bool = False  # every character is a symbol
    tagged: bool = False  # the input brings its tags, so a tag needs no rule
    counts: bool = False  # the numbers say how often a rule was seen, and add up

    @property
    def promise_numbers(self) -> bool:
        """Whether the user has said that rules have numbers, so that none is taken for a word."""
        return self.counts or self.log_base is not None

    def tokens(self, line: str) -> list[str]:
        """A sentence's tokens, with brackets not yet escaped."""
        return characters_of(line) if self.characters else tokens(line)

    def joined(self, words: list[str]) -> str:
        """A sentence as it is typed."""
        return ("" if self.characters else " ").join(words)


USUAL = Conventions()


def characters_of(text: str) -> list[str]:
    """Each character but white space. A letter keeps its combining marks."""
    found: list[str] = []
    for character in text:
        if found and unicodedata.combining(character):
            found[-1] += character
        elif not character.isspace():
            found.append(character)
    return found


def log_base(spelled: str | float | None) -> float | None:
    """The number for `2`, `e`, `10`, or for `1/2` and `1/e`, whose logarithms are costs."""
    if spelled is None:
        return None
    try:
        above, *below = (math.e if n == "e" else float(n) for n in str(spelled).split("/", 1))
        base = above / math.prod(below)
    except (ValueError, ZeroDivisionError):
        base = 1
    if base == 1 or not 0 < base < math.inf:
        expected = "the base of the logarithms, such as 2, e or 10"
        raise OptionError(f"{option('log_weights')} takes {expected}, not {spelled!r}")
    return base


def rebased(log_weight: float, base: float | None) -> float:
    """A natural logarithm as one to `base`, rounded so that whole scores add up to whole ones."""
    return log_weight if base is None else round(log_weight / math.log(base), 10) + 0.0


def show_weight(
    log_weight: float, base: float | None = None, linear: bool = False, digits: int = 12
) -> str:
    """A weight, given its natural logarithm: as that in full, to a `base`, or `linear`, itself."""
    if not linear:
        return str(log_weight) if base is None else f"{rebased(log_weight, base):.{digits}g}"
    if abs(log_weight) < LARGEST_LOG or not math.isfinite(log_weight):
        return f"{math.exp(log_weight):.{digits}g}"
    # So large a logarithm holds fewer of the weight's digits.
    power, fraction = divmod(log_weight / math.log(10), 1)
    figures, _, carry = f"{10**fraction:.{min(digits, 9) - 1}e}".partition("e")
    return f"{float(figures):.9g}e{int(power) + int(carry):+d}"


def short_weight(weight: float, base: float | None, digits: int = 6) -> str:
    """A rule's weight for people to read: itself, or its logarithm to a `base`."""
    if base is None:
        return f"{weight:.{digits}g}"
    return show_weight(math.log(weight) if weight else -math.inf, base, digits=digits)
