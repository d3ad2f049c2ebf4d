"""Trees as the tuning reads them: pieces packed into rows of one length, and labelled spans."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch

from english.repairs import FUNCTIONS, TAGS, kind
from pcfg_tool.encoders.pieces import Cutter
from pcfg_tool.trees import Tree

ROW = 128  # pieces; a longer sentence is left out
ROWS = 5  # in a batch. One shape for all lets the matrix library keep its kernels
FIRST_POSITION = 2  # RoBERTa's
MOST_CHAINS = 128
_TAG_NUMBERS = {tag: number for number, tag in enumerate(sorted(TAGS))}

Chain = tuple[str, ...]  # the phrases over one span, from the top


class Example(NamedTuple):
    """A sentence with its answers."""

    pieces: list[int]
    words: list[slice]  # among the pieces
    tags: list[int]
    chains: dict[tuple[int, int], Chain]
    functions: dict[tuple[int, int], set[str]]
    treebank: int


class Batch(NamedTuple):
    """Sentences side by side. Each has an item for its two edges and for each of its words."""

    pieces: torch.Tensor
    positions: torch.Tensor
    visible: torch.Tensor  # a piece attends to its own sentence alone
    pooling: torch.Tensor  # items by pieces
    treebanks: torch.Tensor  # of each item
    tags: torch.Tensor  # -1 at an edge
    starts: torch.Tensor  # of every span: the item before its first word
    ends: torch.Tensor  # the item of its last word
    chains: torch.Tensor  # 0 for no phrase
    functions: torch.Tensor  # for each span that is a phrase


def example(tree: Tree, treebank: int, cutter: Cutter) -> Example | None:
    """None if the sentence is too long for a row."""
    cut = cutter.cut(tree.words())
    if len(cut.windows) != 1 or len(cut.windows[0].pieces) > ROW:
        return None
    chains: dict[tuple[int, int], Chain] = defaultdict(tuple)
    functions: dict[tuple[int, int], set[str]] = defaultdict(set)

    def walk(node: Tree, start: int) -> int:
        if node.is_preterminal:
            return start + 1
        end = start
        for child in node.children:
            end = walk(child, end)
        chains[start, end] = (kind(node), *chains[start, end])
        functions[start, end].update(node.label.split("-")[1:])
        return end

    walk(tree[0], 0)
    tags = [_TAG_NUMBERS[tag] for _, tag in tree.tagged()]
    return Example(cut.windows[0].pieces, cut.words, tags, dict(chains), functions, treebank)


def packed(examples: Iterable[Example]) -> Iterator[list[list[Example]]]:
    """The rows of each batch. A sentence goes to the first open row that has room."""
    rows: list[list[Example]] = []
    for own in examples:
        room = ROW - len(own.pieces)
        row = next((row for row in rows if sum(len(e.pieces) for e in row) <= room), None)
        if row is None:
            if len(rows) == 4 * ROWS:
                yield rows[:ROWS]
                del rows[:ROWS]
            rows.append(row := [])
        row.append(own)
    yield from (rows[at : at + ROWS] for at in range(0, len(rows), ROWS))


def batch(rows: Sequence[Sequence[Example]], numbers: dict[Chain, int]) -> Batch:
    """The tensors of some rows. A chain with no number counts as its top phrase."""
    pieces, positions, owners = np.ones((3, ROWS, ROW), np.int64)
    pooling = np.zeros((sum(len(e.tags) + 2 for row in rows for e in row), ROWS * ROW), np.float32)
    treebanks, tags, starts, ends, chains, functions = [], [], [], [], [], []
    for number, row in enumerate(rows):
        at = 0
        for own in row:
            size, length, item = len(own.pieces), len(own.tags), len(tags)
            pieces[number, at : at + size], owners[number, at : at + size] = own.pieces, -at
            positions[number, at : at + size] = np.arange(size) + FIRST_POSITION
            first = number * ROW + at + 1
            for word, rows_of in enumerate(own.words, item + 1):
                count = max(rows_of.stop - rows_of.start, 1)
                pooling[word, first + rows_of.start : first + rows_of.stop] = 1 / count
            treebanks += [own.treebank] * (length + 2)
            tags += [-1, *own.tags, -1]
            table = np.zeros((length + 1, length + 1), np.int64)
            for span, chain in sorted(own.chains.items()):
                table[span] = numbers.get(chain) or numbers[chain[:1]]
                functions.append([name in own.functions[span] for name in FUNCTIONS])
            left, right = np.triu_indices(length + 1, 1)
            starts.append(left + item)
            ends.append(right + item)
            chains.append(table[left, right])
            at += size
    return Batch(
        pieces=torch.tensor(pieces),
        positions=torch.tensor(positions),
        visible=torch.tensor(owners[:, None, :, None] == owners[:, None, None, :]),
        pooling=torch.tensor(pooling),
        treebanks=torch.tensor(treebanks),
        tags=torch.tensor(tags),
        starts=torch.tensor(np.concatenate(starts)),
        ends=torch.tensor(np.concatenate(ends)),
        chains=torch.tensor(np.concatenate(chains)),
        functions=torch.tensor(functions, dtype=torch.float32),
    )
