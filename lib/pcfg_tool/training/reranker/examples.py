"""A sentence's list as arrays: what tells its trees apart, and how wrong each one is."""

from collections.abc import Sequence, Sized
from itertools import accumulate, chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcfg_tool.parsers.base import Parse
from pcfg_tool.parsers.reranker.candidates import Candidates, HeadFinder, hashed
from pcfg_tool.parsers.reranker.reranker import shortfalls
from pcfg_tool.report.scoring import PUNCTUATION
from pcfg_tool.trees import Tree


class Example(NamedTuple):
    """Only the parts that some trees have more often than others are here."""

    errors: NDArray[np.float64]  # [tree]: its wrong and its missing brackets
    shortfalls: NDArray[np.float64]  # [tree]
    uses: NDArray[np.int8]  # [tree, part]
    features: NDArray[Any]  # [entry]: those of all the parts, in a row
    owners: NDArray[np.int32]  # [entry]: its part


def example(parses: Sequence[Parse], gold: Tree, heads: HeadFinder) -> Example:
    """The list of a gold tree's sentence. Features are given by their hashes."""
    candidates = Candidates([parse.tree for parse in parses], heads)
    parts = list(candidates.parts)
    productions = candidates.productions
    uses = _counts([[p for at in own for p in productions[at]] for own in candidates.trees], parts)
    uses -= uses.min(axis=0)
    telling = np.flatnonzero(uses.any(axis=0))
    names = [candidates.features(parts[at]) for at in telling.tolist()]
    return Example(
        _errors(candidates, gold),
        np.array(shortfalls(parses)),
        uses[:, telling].astype(np.int8),
        np.fromiter(map(hashed, chain.from_iterable(names)), np.uint32),
        np.repeat(np.arange(len(names), dtype=np.int32), list(map(len, names))),
    )


def _errors(candidates: Candidates, gold: Tree) -> NDArray[np.float64]:
    """Count as `eval` does: punctuation is no part of a bracket."""
    moved = [0, *accumulate(tag not in PUNCTUATION for _, tag in gold.tagged())]
    numbers: dict[tuple[str, int, int] | None, int] = {None: 0}

    def bracket(label: str, start: int, end: int, is_phrase: object) -> int:
        found = (label, moved[start], moved[end])
        return numbers.setdefault(
            found if is_phrase and found[1] < found[2] else None, len(numbers)
        )

    own = [bracket(*top[:4]) for top in candidates.tops]
    wanted = [bracket(node.label, i, j, not node.is_preterminal) for node, i, j in gold.spans()]
    counts = _counts([wanted, *([own[at] for at in tree] for tree in candidates.trees)], numbers)
    errors: NDArray[np.float64] = abs(counts[1:, 1:] - counts[0, 1:]).sum(axis=1, dtype=np.float64)
    return errors


def _counts(rows: Sequence[Sequence[int]], columns: Sized) -> NDArray[np.intp]:
    """How often each row lists each column."""
    starts = np.repeat(np.arange(len(rows)) * len(columns), list(map(len, rows)))
    cells = starts + np.fromiter(chain.from_iterable(rows), np.intp)
    return np.bincount(cells, minlength=len(rows) * len(columns)).reshape(len(rows), len(columns))
