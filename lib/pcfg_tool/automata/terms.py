"""Regular expressions that are tidied as they are put together. A term is a row of factors."""

from typing import NamedTuple

from pcfg_tool.automata.finite import TooLarge
from pcfg_tool.automata.from_regex import MAX_DEPTH


class Factor(NamedTuple):
    """`atom`, from `least` to `most` times. A group keeps its alternatives, to be joined later."""

    atom: str
    least: int = 1
    most: int | None = 1
    rows: tuple["Term", ...] = ()
    depth: int = 0
    is_word: bool = False  # of several characters, so a sign cannot follow it without brackets

    def __str__(self) -> str:
        bounds = self.least, self.most
        signs = {(1, 1): "", (0, 1): "?", (0, None): "*", (1, None): "+"}
        if bounds in signs:
            return self.atom + signs[bounds]
        if self.least == self.most:
            counted = f"{self.atom}{{{self.least}}}"
            return (
                self.atom * self.least if len(self.atom) * self.least <= len(counted) else counted
            )
        return f"{self.atom}{{{self.least},{self.most or ''}}}"


Term = tuple[Factor, ...]


def size_of(row: Term) -> int:
    """About the length of a term's text."""
    return sum(len(factor.atom) + (factor.least != factor.most) for factor in row)


def text_of(row: Term) -> str:
    """A term as `re` reads it."""
    return "".join(map(str, row))


def group(rows: list[Term]) -> Factor:
    """Some alternatives, in brackets."""
    depth = 1 + max(factor.depth for row in rows for factor in row)
    if depth > MAX_DEPTH:
        raise TooLarge("the expression is too deep")
    return Factor(f"({'|'.join(map(text_of, rows))})", rows=tuple(rows), depth=depth)


def joined(left: Term, right: Term) -> Term:
    """One after the other. `aa*` is `a+`, and `ab(ab)*` is `(ab)+`."""
    if not (left and right):
        return left + right
    head = right[0]
    if (
        head.least != head.most
        and len(head.rows) == 1
        and left[-len(head.rows[0]) :] == head.rows[0]
    ):
        left = (*left[: -len(head.rows[0])], head._replace(least=1, most=1))
    if (last := left[-1]).atom != head.atom or head.is_word:
        return left + right
    most = None if last.most is None or head.most is None else last.most + head.most
    return (*left[:-1], head._replace(least=last.least + head.least, most=most), *right[1:])


def repeated(row: Term, most: int | None) -> Term:
    """`row?` if `most` is 1, and `row*` if it is None."""
    if not row:
        return row
    if len(row) == 1 and row[0].least <= 1 and not row[0].is_word:
        return (row[0]._replace(least=0, most=most and row[0].most),)
    return (group([row])._replace(least=0, most=most),)


def either(first: Term, second: Term) -> Term:
    """A choice, with what both begin or end with taken out."""
    start = _shared(first, second)
    end = _shared(first[start:][::-1], second[start:][::-1])
    rows: list[Term] = []
    for row in (first[start : len(first) - end], second[start : len(second) - end]):
        is_group = len(row) == 1 and row[0].depth and row[0].most == 1
        rows += [*row[0].rows, *[()] * (not row[0].least)] if is_group else [row]
    solid = sorted(filter(None, rows), key=lambda row: row[0].atom)
    middle = (group(solid),) if solid[1:] else solid[0] if solid else ()
    if len(solid) < len(rows):
        middle = repeated(middle, most=1)
    return joined(joined(first[:start], middle), first[len(first) - end :])


def _shared(first: Term, second: Term) -> int:
    pairs = enumerate(zip(first, second))
    return next((at for at, (a, b) in pairs if a[:3] != b[:3]), min(len(first), len(second)))
