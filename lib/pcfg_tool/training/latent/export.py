"""Turn a grammar in training into the arrays of a model file."""

import numpy as np

from pcfg_tool.grammar.latent.model import NONE, PADDING, Layer, Matrix, Substates
from pcfg_tool.training.latent.counts import Counts, key_of, lines_of
from pcfg_tool.training.latent.em import weights_of
from pcfg_tool.training.latent.plan import Plan
from pcfg_tool.training.latent.treebank import Array, TagWords, Treebank


def raw(array: Array, kind: type) -> memoryview:
    """An array's bytes, as numbers of one kind."""
    return memoryview(array.astype(kind).tobytes())


def halves(weights: Array) -> memoryview:
    """Weights rounded to bfloat16."""
    return raw((weights.astype(np.float32).view(np.uint32) + 0x8000) >> 16, np.uint16)


def stored_matrix(weights: Array, has_bias: bool = True) -> Matrix:
    """One of a network's matrices, in bytes. A bias is its last row."""
    rows = weights[:-1] if has_bias else weights
    scales = np.abs(rows).max(axis=0, initial=1e-20) / 127
    data, bias = raw(np.rint(rows / scales), np.int8), raw(weights[-1], np.float32)
    return Matrix(len(scales), data, raw(scales, np.float32), bias if has_bias else None)


def stored_layer(entering: Array, recurrent: Array) -> Layer:
    """An LSTM's two matrices."""
    return Layer(stored_matrix(entering), stored_matrix(recurrent, has_bias=False))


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


def exported(bank: Treebank, counts: Counts, plan: Plan) -> Substates:
    """The grammar that some counts give."""
    counts = counts.without_rows_below(plan.least_row)
    keys = list(counts.keys)
    tables = [weights_of(bank, symbol, table) for symbol, table in enumerate(counts.tables)]
    for parent in (0, bank.first_tag - 1):
        glue_keys, glue_weights = _glue_rows(bank, counts, parent)
        keys[parent] = np.append(keys[parent], glue_keys)
        order = np.argsort(keys[parent])
        keys[parent] = keys[parent][order]
        tables[parent] = np.append(tables[parent], glue_weights)[order]
    lexicon = [
        table[kept_entries(words, plan.least_count)]
        for table, words in zip(tables[bank.first_tag :], bank.lexicon)
    ]
    return Substates(
        sizes=raw(counts.sizes, np.uint8),
        masks=raw(lines_of(bank, counts.sizes, keys).masks, np.uint64),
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
