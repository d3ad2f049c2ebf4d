"""A grammar in training: expected counts over substates, and how splitting and merging change them.

Each symbol has a table with a column for each of its substates. A tag has a row for each of its
words. A phrase has a row for each rule and pair of child substates in use, named by a key.
"""

from typing import NamedTuple

import numpy as np

from pcfg_tool.grammar.latent.substates import MOST_SUBSTATES, NONE
from pcfg_tool.neural.arrays import Array
from pcfg_tool.training.latent.treebank import Treebank

NOISE = 0.5  # how far twins start apart; much less, and EM spends its time parting them
LEAST_PER_SUBSTATE = 4  # a symbol seen less often than this for each substate is not split


def key_of(rule: Array | int, left: Array | int, right: Array | int) -> Array:
    """Name rows, so that they sort by rule, then by left and right substate."""
    keys: Array = np.asarray(rule, np.int64) << 12 | left << 6 | right
    return keys


def parts_of(keys: Array) -> tuple[Array, Array, Array]:
    """The reverse of `key_of`."""
    return keys >> 12, keys >> 6 & 63, keys & 63


def gathered(keys: Array, rows: Array) -> tuple[Array, Array]:
    """Sort rows by key, and add up those that share one."""
    order = np.argsort(keys, kind="stable")
    firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    return keys[order[firsts]], np.add.reduceat(rows[order], firsts)


class Lines(NamedTuple):
    """The kernels' index to the rows: a line for each rule and left substate."""

    firsts: Array  # each rule's first line
    masks: Array  # each line's right substates
    rows: Array  # and how many those are
    parents: Array


def lines_of(rules: Array, sizes: Array, keys: list[Array]) -> Lines:
    """Index the rows of all phrases."""
    counts = np.where(rules[:, 1] == NONE, 1, sizes[rules[:, 1]])
    firsts = np.cumsum(counts) - counts
    rule, left, right = parts_of(np.concatenate(keys))
    masks = np.zeros(counts.sum(), np.uint64)
    np.add.at(masks, firsts[rule] + left, np.uint64(1) << right.astype(np.uint64))
    rows = np.bincount(firsts[rule] + left, minlength=len(masks))
    return Lines(firsts, masks, rows, np.repeat(rules[:, 0], counts))


class Counts(NamedTuple):
    """The keys of each phrase's rows, and the table of each symbol."""

    keys: list[Array]
    tables: list[Array]

    @classmethod
    def unsplit(cls, bank: Treebank) -> "Counts":
        """The treebank's own counts."""
        seen = bank.rule_counts > 0
        rules = [np.flatnonzero(seen & (bank.rules[:, 0] == p)) for p in range(bank.first_tag)]
        tables = [bank.rule_counts[own] for own in rules] + [tag.counts for tag in bank.lexicon]
        return cls([key_of(own, 0, 0) for own in rules], [table[:, None] for table in tables])

    @property
    def sizes(self) -> Array:
        """How many substates each symbol has."""
        return np.array([table.shape[1] for table in self.tables], np.int32)

    def splittable(self, bank: Treebank) -> Array:
        """Which symbols may be split."""
        sizes = self.sizes
        chosen = (2 * sizes <= MOST_SUBSTATES) & (bank.symbol_counts >= LEAST_PER_SUBSTATE * sizes)
        chosen[0] = False
        return chosen

    def split(self, bank: Treebank, chosen: Array, random: np.random.Generator) -> "Counts":
        """Turn each substate of the chosen symbols into twins, which lie side by side."""
        doubled = np.append(chosen, False)  # the last place serves NONE
        result = Counts([], [])
        for symbol, table in enumerate(self.tables):
            if symbol < bank.first_tag:
                rule, left, right = parts_of(self.keys[symbol])
                more_left, more_right = doubled[bank.rules[rule, 1]], doubled[bank.rules[rule, 2]]
                keys = [
                    key_of(
                        rule,
                        left << more_left | i & more_left,
                        right << more_right | j & more_right,
                    )
                    for i, j in np.ndindex(2, 2)
                ]
                new_keys, table = gathered(np.concatenate(keys), np.tile(table / 4, (4, 1)))
                result.keys.append(new_keys)
            if chosen[symbol]:
                table = np.repeat(table / 2, 2, axis=1)
            result.tables.append(
                table * (1 + NOISE * (2 * random.random(table.shape, np.float32) - 1))
            )
        return result

    def merged(self, bank: Treebank, joins_next: Array) -> "Counts":
        """Join each substate that is flagged, by symbol and substate, to the next one."""
        is_first = ~np.roll(joins_next, 1, axis=1)
        new = np.vstack([np.cumsum(is_first, axis=1) - 1, np.zeros(MOST_SUBSTATES, int)])
        result = Counts([], [])
        for symbol, table in enumerate(self.tables):
            firsts = np.flatnonzero(is_first[symbol, : table.shape[1]])
            table = np.add.reduceat(table, firsts, axis=1)
            if symbol < bank.first_tag:
                rule, left, right = parts_of(self.keys[symbol])
                keys = key_of(rule, new[bank.rules[rule, 1], left], new[bank.rules[rule, 2], right])
                keys, table = gathered(keys, table)
                result.keys.append(keys)
            result.tables.append(table)
        return result

    def without_rows_below(self, least: float) -> "Counts":
        """Drop the rows of phrases that the treebank hardly uses."""
        kept = [table.sum(axis=1) > least for table in self.tables[: len(self.keys)]]
        return Counts(
            [keys[rows] for keys, rows in zip(self.keys, kept)],
            [table[rows] for table, rows in zip(self.tables, kept)] + self.tables[len(kept) :],
        )
