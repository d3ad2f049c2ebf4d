"""Tregex's relations, as steps along the axes of a tree."""

from typing import NamedTuple

from pcfg_tool.query.nodes_kernel import Axis


class Step(NamedTuple):
    """How to get from A to B."""

    axis: Axis
    nth: int = 0  # of the children or leaves; negative from the end
    is_back: bool = False
    repeats: bool = False


# The spellings of a relation, those of its converse, and the step.
_TABLE = [
    ("<", ">", Step(Axis.CHILD)),
    ("<< <<<", ">>", Step(Axis.CHILD, repeats=True)),  # `<<<` also asks for a leaf
    ("<,", ">,", Step(Axis.NTH_CHILD, 1)),
    ("<- <`", ">- >`", Step(Axis.NTH_CHILD, -1)),
    ("<<,", ">>,", Step(Axis.NTH_CHILD, 1, repeats=True)),
    ("<<- <<`", ">>- >>`", Step(Axis.NTH_CHILD, -1, repeats=True)),
    ("<:", ">:", Step(Axis.ONLY_CHILD)),
    ("<<:", ">>:", Step(Axis.ONLY_CHILD, repeats=True)),
    ("<#", ">#", Step(Axis.HEAD)),
    ("<<#", ">>#", Step(Axis.HEAD, repeats=True)),
    (".", ",", Step(Axis.NEXT_WORD)),
    ("..", ",,", Step(Axis.NEXT_WORD, repeats=True)),
    ("$+ $.", "$- $,", Step(Axis.NEXT_SISTER)),
    ("$++ $..", "$-- $,,", Step(Axis.NEXT_SISTER, repeats=True)),
    ("==", "", Step(Axis.SELF)),
    (":", "", Step(Axis.ANYWHERE)),
]
# A relation holds if one of its steps leads from A to B.
RELATIONS: dict[str, tuple[Step, ...]] = {
    symbol: (step._replace(is_back=is_back),)
    for forth, back, step in _TABLE
    for symbols, is_back in ((forth, False), (back, True))
    for symbol in symbols.split()
}
RELATIONS["$"] = RELATIONS["$++"] + RELATIONS["$--"]
RELATIONS["<="] = RELATIONS["=="] + RELATIONS["<"]
# `%` is tgrep2's spelling of `$`, which an example in Tregex's manual has too.
RELATIONS |= {"%" + symbol[1:]: steps for symbol, steps in RELATIONS.items() if symbol[0] == "$"}

CHAINS = {"<+": "<<", ">+": ">>", ".+": "..", ",+": ",,"}  # each is the other, through some labels
NUMBERED = ("<", ">", "<<<")


def numbered(symbol: str, nth: int) -> tuple[Step, ...]:
    """A relation such as `<2`, `>-1` or `<<<3`."""
    nth = max(-(1 << 30), min(nth, 1 << 30))
    return (Step(Axis.NTH_LEAF if symbol == "<<<" else Axis.NTH_CHILD, nth, symbol == ">"),)
