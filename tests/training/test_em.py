"""EM's kernel against inside and outside sums in plain numpy, and splitting and merging."""

import numpy as np
import pytest

from latent_support import PETS, trees_of
from pcfg_tool import simd
from pcfg_tool.grammar.latent.model import MOST_SUBSTATES, NONE
from pcfg_tool.training.latent import em
from pcfg_tool.training.latent.counts import Counts, parts_of
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.training.team import Team

BANK = Treebank(trees_of(PETS))


def split_counts(times):
    """Symbols of unlike sizes, with rows missing."""
    random, counts = np.random.default_rng(1), Counts.unsplit(BANK)
    for _ in range(times):
        chosen = random.random(len(BANK.labels)) < 0.85
        chosen[0] = False
        counts = counts.split(BANK, chosen, random)
    kept = [random.random(len(keys)) < 0.8 for keys in counts.keys]
    for keys, rows in zip(counts.keys, kept):
        rows |= keys % 4096 == 0
    tables = [table[rows] for table, rows in zip(counts.tables, kept)]
    keys = [keys[rows] for keys, rows in zip(counts.keys, kept)]
    return Counts(keys, tables + counts.tables[len(kept) :])


def plain_sums(counts):
    """Expected counts, and each node's inside and outside weights over its tree's weight."""
    weights = [em.weights_of(BANK, s, table).astype(float) for s, table in enumerate(counts.tables)]
    sums = [np.zeros(table.shape) for table in counts.tables]
    inside, outside = {NONE: np.ones(1)}, {NONE: np.zeros(1)}

    def rows_of(symbol, rule):
        rules, lefts, rights = parts_of(counts.keys[symbol])
        rows = np.flatnonzero(rules == rule)
        return rows, lefts[rows], rights[rows]

    nodes = list(enumerate(BANK.nodes.tolist()))
    for node, (symbol, left, right, source) in nodes:
        if right == NONE:
            inside[node] = weights[symbol][source]
        else:
            rows, i, j = rows_of(symbol, source)
            inside[node] = (inside[left][i] * inside[right][j]) @ weights[symbol][rows]
        outside[node] = 1 / inside[node] if symbol == 0 else 0 * inside[node]
    for node, (symbol, left, right, source) in reversed(nodes):
        if right == NONE:
            sums[symbol][source] += inside[node] * outside[node]
            continue
        rows, i, j = rows_of(symbol, source)
        through = weights[symbol][rows] * outside[node]
        sums[symbol][rows] += through * (inside[left][i] * inside[right][j])[:, None]
        np.add.at(outside[left], i, through.sum(axis=1) * inside[right][j])
        np.add.at(outside[right], j, through.sum(axis=1) * inside[left][i])
    return sums, inside, outside


@pytest.fixture(params=simd.supported())
def every_vector_set(request, monkeypatch):
    kernel = simd.load("pcfg_tool.training.latent.expect_kernel", request.param)
    monkeypatch.setattr(em, "expect_kernel", kernel)
    monkeypatch.setattr(em, "FAINT", 0)


@pytest.mark.parametrize("splits", [0, 2, 6])
def test_expected_counts_are_the_plain_ones(every_vector_set, splits):
    counts = split_counts(splits)
    estimator = em.Estimator(BANK, counts, Team(1))
    estimator.step(np.random.default_rng(0), 0)
    for found, wanted in zip(estimator.counts.tables, plain_sums(counts)[0], strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-3, atol=1e-9)


def test_merge_losses_are_the_plain_ones(every_vector_set):
    counts = split_counts(2)
    _, inside, outside = plain_sums(counts)
    wanted = np.zeros((len(BANK.labels), MOST_SUBSTATES))
    for node, symbol in enumerate(BANK.nodes[:, 0]):
        totals = counts.tables[symbol].sum(axis=0)
        for first in range(0, len(totals) - 1, 2):
            twins = slice(first, first + 2)
            merged = totals[twins] @ inside[node][twins] / totals[twins].sum()
            change = (
                merged * outside[node][twins].sum() - inside[node][twins] @ outside[node][twins]
            )
            wanted[symbol, first] -= np.log(1 + change)
    assert np.abs(wanted).max() > 1e-3
    found = em.Estimator(BANK, counts, Team(1)).merge_losses()
    np.testing.assert_allclose(found, wanted, atol=1e-5)


def test_threads_and_batches_do_not_change_a_bit(monkeypatch):
    monkeypatch.setattr(em, "BATCH_NODES", 30)
    results = []
    for threads in (1, 3):
        estimator = em.Estimator(BANK, split_counts(3), Team(threads))
        for seed in range(3):
            estimator.step(np.random.default_rng(seed), 0.1)
        results.append([table.tobytes() for table in estimator.counts.tables])
    assert results[0] == results[1]


def test_em_parts_subjects_from_objects():
    bank = Treebank(trees_of("(S (NP (N he)) (VP (V sees) (NP (N him))))" * 20))
    counts = Counts.unsplit(bank)
    counts = counts.split(bank, counts.splittable(bank), np.random.default_rng(0))
    estimator = em.Estimator(bank, counts, Team(1))
    for _ in range(30):
        estimator.step(np.random.default_rng(0), 0)
    he, him = estimator.counts.tables[bank.labels.index("N")]
    assert he.argmax() != him.argmax() and min(he.max(), him.max()) > 19


def test_merging_all_twins_undoes_a_split(monkeypatch):
    monkeypatch.setattr("pcfg_tool.training.latent.counts.NOISE", 0)
    before = split_counts(1)
    chosen = np.arange(len(BANK.labels)) % 2 == 1
    flags = chosen[:, None] & (np.arange(MOST_SUBSTATES) % 2 == 0)
    after = before.split(BANK, chosen, np.random.default_rng(0)).merged(BANK, flags)
    for found, wanted in zip(after.keys + after.tables, before.keys + before.tables, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-6)
