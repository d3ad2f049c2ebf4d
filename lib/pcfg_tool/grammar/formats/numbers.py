"""A weight as files spell it: itself or its logarithm, perhaps past the range of doubles."""

import math
import re
from itertools import count

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.grammar.conventions import LARGEST_LOG, show_weight
from pcfg_tool.grammar.rules import MOST_LINKS, Child, Rule, helper_label, weight_fault

DECIMAL = r"[+−-]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][+−-]?[0-9]+)?"


class Extreme(float):
    """A weight that no double holds. It passes for a near one until `chained` shares it out."""

    log: float

    def __new__(cls, log: float) -> "Extreme":
        if abs(log) > LARGEST_LOG * MOST_LINKS:
            raise InputError("a weight must lie between 1e-30000 and 1e30000, or be 0")
        weight = super().__new__(cls, math.exp(math.copysign(LARGEST_LOG, log)))
        weight.log = log
        return weight

    def doubt(self) -> str:
        """The warning for it."""
        return (
            f"the weight {show_weight(self.log, linear=True)} is past the range of doubles; it is "
            "not rounded, but shared out among helper rules, which traces show and trees do not"
        )


def format_weight(weight: float, log_base: float | None = None) -> str:
    """The shortest decimal that reads back as the same double, with no exponent; 1 is `1`.

    With `log_base` it is the weight's logarithm, rounded.
    """
    if log_base:
        return show_weight(math.log(weight) if weight else -math.inf, log_base)
    digits, _, exponent = repr(float(weight)).partition("e")
    if not exponent:
        return digits.removesuffix(".0")
    digits, power = digits.replace(".", ""), int(exponent)
    return "0." + "0" * (-power - 1) + digits if power < 0 else digits.ljust(power + 1, "0")


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, and either kind of minus; else InputError."""
    if text == "-inf":
        return -math.inf
    if not re.fullmatch(DECIMAL, text):
        raise InputError(f"expected a weight at the end, but found {quoted(text)}")
    plain = text.replace(",", ".").replace("−", "-")
    if (number := float(plain)) or plain[0] == "-" or not re.match("[+0.]*[1-9]", plain):
        return number
    figures, _, power = plain.lower().partition("e")
    whole, _, fraction = figures.lstrip("+").partition(".")
    digits = (whole + fraction).lstrip("0")
    tens = float(power or 0) + len(digits) - len(fraction)
    return Extreme(math.log(float(f"0.{digits}")) + tens * math.log(10))


def as_weight(number: float, log_base: float | None = None) -> float:
    """The finite weight of at least 0 that a number stands for; else InputError."""
    if log_base and number != math.inf:
        log = number * math.log(log_base)
        is_plain = abs(log) < LARGEST_LOG or log == -math.inf
        return math.pow(log_base, number) if is_plain else Extreme(log)
    if cause := weight_fault(number):
        raise InputError(cause)
    return number


def parse_weight(text: str, log_base: float | None = None) -> float:
    """The weight that a text spells."""
    return as_weight(parse_number(text), log_base)


def chained(productions: dict[Rule, float]) -> dict[Rule, float]:
    """`A -> B C [1e-400]` becomes `A -> A…1 [1e-200]` and `A…1 -> B C [1e-200]`."""
    if Extreme not in set(map(type, productions.values())):
        return productions
    taken = {parent for parent, _ in productions}
    numbers = count(1)
    rules: dict[Rule, float] = {}
    for (parent, children), weight in productions.items():
        if not isinstance(weight, Extreme):
            rules[parent, children] = weight
            continue
        links = math.ceil(abs(weight.log) / LARGEST_LOG)
        names = (name for n in numbers if (name := helper_label(parent, n)) not in taken)
        helpers = [next(names) for _ in range(links - 1)]
        rows: list[tuple[Child, ...]] = [*((helper,) for helper in helpers), children]
        rules |= dict.fromkeys(zip([parent, *helpers], rows), math.exp(weight.log / links))
    return rules
