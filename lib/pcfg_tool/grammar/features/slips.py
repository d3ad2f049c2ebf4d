"""Slips of the pen that a feature grammar hides, since what is left out unifies with anything."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple


class Mentions(NamedTuple):
    """What one line spells: its features, with the values that are atoms, and lone variables."""

    line: int
    features: tuple[tuple[str, str | None], ...]
    lone_variables: tuple[str, ...]


def slips(lines: Iterable[Mentions]) -> Iterator[str]:
    """A warning for each name or value that is nearly a more common one, and each lone variable."""
    lines = list(lines)
    names = Counter(name for own in lines for name, _ in own.features)
    values: dict[str, Counter[str]] = {name: Counter() for name in names}
    for name, value in (feature for own in lines for feature in own.features):
        values[name].update([value] if value else [])
    for line, features, variables in lines:
        for name, value in dict.fromkeys(features):
            if usual := _usual(name, names):
                yield f"line {line} has the feature {name}; did you mean {usual}, as elsewhere?"
            elif value and (usual := _usual(value, values[name])):
                yield f"line {line} has {name}={value}; did you mean {usual}, as elsewhere?"
        for variable in variables:
            yield f"line {line} uses {variable} only once in a rule, so it constrains nothing"


def _usual(name: str, counts: Counter[str]) -> str | None:
    """A rare name's common look-alike. A feature with a value for each word has none."""
    if counts[name] > 2 or len(counts) > 200:
        return None
    common = (other for other, times in counts.most_common() if times > counts[name])
    return next((other for other in common if _look_alike(name.lower(), other.lower())), None)


def _look_alike(one: str, other: str) -> bool:
    """Whether names differ by letters swapped, or by one added or changed. ARG1 is not ARG2."""
    if sorted(one) == sorted(other):
        return not one.isdigit()
    if max(len(one), len(other)) < 3 or one.strip("0123456789") == other.strip("0123456789"):
        return False
    if len(one) != len(other):
        shorter, longer = sorted((one, other), key=len)
        return shorter in _with_one_less(longer)
    return sum(a != b for a, b in zip(one, other)) == 1


def _with_one_less(name: str) -> list[str]:
    return [name[:at] + name[at + 1 :] for at in range(len(name))]
