"""Turn a grammar in training into the arrays of a model file."""

import numpy as np

from pcfg_tool.grammar.latent.substates import NONE, PADDING, Substates
from pcfg_tool.neural.arrays import Array, halves, raw
from pcfg_tool.training.latent.counts import Counts, key_of, lines_of
from pcfg_tool.training.latent.em import weights_of
from pcfg_tool.training.latent.treebank import TagWords, Treebank


def _padded(tables: list[Array]) -> memoryview:
    """Tables end to end, with room to load a whole vector from the last row."""
    return halves(np.concatenate([*(table.ravel() for table in tables), np.zeros(PADDING)]))


def _small_floats(tables: list[Array]) -> memoryview:
    """Tables end to end, a byte a weight: four bits of exponent from -6, four of fraction."""
    bits = np.concatenate([table.ravel() for table in tables]).astype(np.float32).view(np.int32)
    return raw((((bits + (1 << 18)) >> 19) - (127 - 6) * 16).clip(0, 255), np.uint8)


def kept_entries(words: TagWords, least_count: int) -> Array:
    """Which of a tag's entries a model keeps: all classes, and the words that are not too rare."""
    is_kept = np.ones(len(words.entries), bool)
    is_kept[: len(words.counts)] = words.counts >= least_count
    return is_kept


def exported(bank: Treebank, counts: Counts, least_row: float, least_count: int) -> Substates:
    """The grammar that some counts give, without its rarest rows and words."""
    counts = counts.without_rows_below(least_row)
    keys = list(counts.keys)
    tables = [weights_of(bank, symbol, table) for symbol, table in enumerate(counts.tables)]
    for parent in (0, bank.first_tag - 1):
        glue_keys, glue_weights = _glue_rows(bank, counts, parent)
        keys[parent] = np.append(keys[parent], glue_keys)
        order = np.argsort(keys[parent])
        keys[parent] = keys[parent][order]
        tables[parent] = np.append(tables[parent], glue_weights)[order]
    lexicon = [
        table[kept_entries(words, least_count)]
        for table, words in zip(tables[bank.first_tag :], bank.lexicon)
    ]
    return Substates(
        sizes=raw(counts.sizes, np.uint8),
        masks=raw(lines_of(bank.rules, counts.sizes, keys).masks, np.uint64),
        weights=_padded(tables[: bank.first_tag]),
        lexicon=_small_floats(lexicon),
    )


def _glue_rows(bank: Treebank, counts: Counts, parent: int) -> tuple[Array, Array]:
    """Rows for the rules that no tree uses, which take substates as often as the treebank does."""
    keys, weights = [], []
    for rule in np.flatnonzero((bank.rule_counts == 0) & (bank.rules[:, 0] == parent)).tolist():
        _, left, right = bank.rules[rule]
        totals = counts.tables[right if left == NONE else left].sum(axis=0) + 1e-6
        states = np.arange(len(totals))
        keys.append(key_of(rule, 0, states) if left == NONE else key_of(rule, states, 0))
        weights.append(bank.weights[rule] * totals / totals.sum())
    return np.concatenate([np.zeros(0, int), *keys]), np.concatenate([np.zeros(0), *weights])
