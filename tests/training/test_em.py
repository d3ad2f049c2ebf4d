"""EM's kernel against inside and outside sums in plain numpy, and splitting and merging."""

import numpy as np
import pytest

from latent_support import PETS, trees_of
from pcfg_tool import simd
from pcfg_tool.grammar.latent.substates import MOST_SUBSTATES, NONE
from pcfg_tool.training.latent import em, maximise_kernel, refine, treebank
from pcfg_tool.training.latent.counts import Counts, lines_of, parts_of
from pcfg_tool.training.latent.treebank import Treebank

BANK = Treebank(trees_of(PETS))
((NODES,),) = BANK.shards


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

    nodes = list(enumerate(NODES.tolist()))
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
    estimator = em.Estimator(BANK, counts)
    estimator.step(np.random.default_rng(0), 0)
    for found, wanted in zip(estimator.counts().tables, plain_sums(counts)[0], strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-3, atol=1e-9)


def test_merge_losses_are_the_plain_ones(every_vector_set):
    counts = split_counts(2)
    _, inside, outside = plain_sums(counts)
    wanted = np.zeros((len(BANK.labels), MOST_SUBSTATES))
    for node, symbol in enumerate(NODES[:, 0]):
        totals = counts.tables[symbol].sum(axis=0)
        for first in range(0, len(totals) - 1, 2):
            twins = slice(first, first + 2)
            merged = totals[twins] @ inside[node][twins] / totals[twins].sum()
            change = (
                merged * outside[node][twins].sum() - inside[node][twins] @ outside[node][twins]
            )
            wanted[symbol, first] -= np.log(1 + change)
    assert np.abs(wanted).max() > 1e-3
    found = em.Estimator(BANK, counts).merge_losses()
    np.testing.assert_allclose(found, wanted, atol=1e-5)


def test_asking_for_merge_losses_leaves_the_counts():
    counts = split_counts(2)
    estimator = em.Estimator(BANK, counts)
    estimator.merge_losses()
    for found, wanted in zip(estimator.counts().tables, counts.tables, strict=True):
        np.testing.assert_array_equal(found, wanted.astype(np.float32))


def test_a_second_pass_starts_from_the_first_ones_counts(every_vector_set):
    estimator = em.Estimator(BANK, split_counts(2))
    estimator.step(np.random.default_rng(0), 0)
    wanted = plain_sums(estimator.counts())[0]
    estimator.step(np.random.default_rng(0), 0)
    for found, table in zip(estimator.counts().tables, wanted, strict=True):
        np.testing.assert_allclose(found, table, rtol=1e-3, atol=1e-9)


def test_shards_on_disk_give_the_counts_of_one_in_memory(monkeypatch):
    monkeypatch.setattr(treebank, "SHARD", 20)
    monkeypatch.setattr(em, "FAINT", 0.1)
    sharded, results = Treebank(trees_of(PETS)), []
    assert len(sharded.shards) > 2
    for bank in BANK, sharded:
        estimator = em.Estimator(bank, split_counts(3))
        for _ in range(3):
            estimator.step(np.random.default_rng(0), 0)
        results.append(b"".join(table.tobytes() for table in estimator.counts().tables))
    assert results[0] == results[1]


def test_every_vector_set_gives_the_same_bits(monkeypatch):
    results = set()
    for name in simd.supported():
        kernel = simd.load("pcfg_tool.training.latent.expect_kernel", name)
        monkeypatch.setattr(em, "expect_kernel", kernel)
        estimator = em.Estimator(BANK, split_counts(5))
        for seed in range(3):
            estimator.step(np.random.default_rng(seed), 0.1)
        results.add(b"".join(table.tobytes() for table in estimator.counts().tables))
    assert len(results) == 1


def test_smoothing_lends_a_substate_its_twins_rules_and_more_so_if_it_is_rare():
    often, seldom = (em.weights_of(BANK, 1, np.eye(2) * uses) for uses in (1e6, 1))
    np.testing.assert_allclose(often, [[0.99, 0.01], [0.01, 0.99]], rtol=1e-3)
    np.testing.assert_allclose(seldom, [[0.745, 0.255], [0.255, 0.745]], rtol=1e-3)


def test_a_word_seen_with_one_substate_leans_to_it_and_more_so_if_it_is_frequent():
    bank = Treebank(trees_of("(S (N he) (N him))" * 50 + "(S (N she) (N her))"))
    words = bank.lexicon[bank.labels.index("N") - bank.first_tag]
    subjects = np.isin(words.entries[:4], ["he", "she"])
    table = words.counts[:, None] * np.stack([subjects, ~subjects], axis=1)
    weights = em.weights_of(bank, bank.labels.index("N"), table)
    often, seldom = (weights[words.entries.index(word)] for word in ("he", "she"))
    assert often[0] > seldom[0] > 1 > seldom[1] > 4 * often[1] > 0


def test_a_round_uses_dropout_and_leaves_no_unused_rows(monkeypatch):
    dropouts, step = set(), em.Estimator.step

    def watched(self, random, dropout):
        dropouts.add(dropout)
        step(self, random, dropout)

    monkeypatch.setattr(em.Estimator, "step", watched)
    after = refine.refined(BANK, split_counts(2), np.random.default_rng(0), 2, lambda: None)
    assert dropouts == {0.1}
    assert min(row.sum() for table in after.tables[: BANK.first_tag] for row in table) > 3e-3


def test_a_node_gives_up_its_faint_substates(monkeypatch):
    monkeypatch.setattr(em, "FAINT", 0.1)
    counts = split_counts(3)
    _, inside, outside = plain_sums(counts)
    estimator = em.Estimator(BANK, counts)
    estimator.step(np.random.default_rng(0), 0)
    likely = [np.flatnonzero(inside[node] * outside[node] > 0.1) for node in range(len(NODES))]
    assert estimator.active[0][0].tolist() == [sum(1 << s for s in own.tolist()) for own in likely]


def test_dropout_keeps_a_trees_worth_of_counts_and_gives_up_no_dropped_substate(monkeypatch):
    counts = split_counts(2)
    plain, noisy, all_dropped = (em.Estimator(BANK, counts) for _ in range(3))
    plain.step(np.random.default_rng(0), 0)
    noisy.step(np.random.default_rng(0), 0.3)
    tables = noisy.counts().tables
    np.testing.assert_allclose([table.sum() for table in tables], BANK.symbol_counts, rtol=1e-3)
    assert not np.allclose(tables[-1], plain.counts().tables[-1], rtol=0.1)
    monkeypatch.setattr(em, "FAINT", 0.9)
    all_dropped.step(np.random.default_rng(0), 1)
    assert all_dropped.active[0][0].tolist() == [2**size - 1 for size in counts.sizes[NODES[:, 0]]]


def test_a_tree_that_pruning_has_cut_still_counts_on_both_sides():
    bank = Treebank(trees_of("(S (NP (N he)) (VP (V sleeps)))"))
    counts, cut = Counts.unsplit(bank), bank.labels.index("NP")
    counts.keys[cut], counts.tables[cut] = counts.keys[cut][:0], counts.tables[cut][:0]
    estimator = em.Estimator(bank, counts)
    estimator.step(np.random.default_rng(0), 0)
    found = [estimator.counts().tables[bank.labels.index(label)].sum() for label in "NV"]
    assert found == pytest.approx([1, 1])


def test_a_round_keeps_the_splits_that_the_trees_need_and_merges_the_rest():
    tree = "(S (NP (N he)) (VP (V sees) (NP (N him))) (PP (P at) (T noon)))"
    bank, ticks = Treebank(trees_of(tree * 20)), []
    before = Counts.unsplit(bank)
    after = refine.refined(bank, before, np.random.default_rng(0), 2, lambda: ticks.append(1))
    sizes = dict(zip(bank.labels, after.sizes))
    assert sizes["NP"] == sizes["N"] == 2
    assert (after.sizes - 1).sum() == -(-before.splittable(bank).sum() // 2)
    assert len(ticks) == 2 * refine.PASSES


def test_the_root_a_rare_symbol_and_a_full_one_are_not_split():
    bank = Treebank(trees_of("(S (A a) (B b))" * 300 + "(S (A a) (C c))" * 3))
    counts, full = Counts.unsplit(bank), bank.labels.index("A")
    counts.tables[full] = np.ones((1, 33))
    assert [bank.labels[s] for s in np.flatnonzero(counts.splittable(bank))] == ["S", "B"]


def test_only_the_rows_of_phrases_are_dropped_for_want_of_use():
    bank = Treebank(trees_of("(S (A a) (B b))" * 3 + "(S (A a) (C c))"))
    counts = Counts.unsplit(bank).without_rows_below(2)
    assert [counts.tables[bank.labels.index(label)].tolist() for label in "SC"] == [[[3]], [[1]]]


def test_em_parts_subjects_from_objects():
    bank = Treebank(trees_of("(S (NP (N he)) (VP (V sees) (NP (N him))))" * 20))
    counts = Counts.unsplit(bank)
    counts = counts.split(bank, counts.splittable(bank), np.random.default_rng(0))
    estimator = em.Estimator(bank, counts)
    for _ in range(30):
        estimator.step(np.random.default_rng(0), 0)
    he, him = estimator.counts().tables[bank.labels.index("N")]
    assert he.argmax() != him.argmax() and min(he.max(), him.max()) > 19


def test_merging_all_twins_undoes_a_split(monkeypatch):
    monkeypatch.setattr("pcfg_tool.training.latent.counts.NOISE", 0)
    before = split_counts(1)
    chosen = np.arange(len(BANK.labels)) % 2 == 1
    flags = chosen[:, None] & (np.arange(MOST_SUBSTATES) % 2 == 0)
    after = before.split(BANK, chosen, np.random.default_rng(0)).merged(BANK, flags)
    for found, wanted in zip(after.keys + after.tables, before.keys + before.tables, strict=True):
        np.testing.assert_allclose(found, wanted, rtol=1e-6)


def changed(array, place, value):
    array = array.copy()
    array[place] = value
    return array


@pytest.mark.parametrize(
    "name, spoil",
    [
        ("nodes", lambda nodes: nodes.astype(np.int64)),
        ("nodes", lambda nodes: changed(nodes, (0, 0), 999)),
        ("nodes", lambda nodes: changed(nodes, (0, 3), 999)),
        ("nodes", lambda nodes: changed(nodes, (-1, 3), 999)),
        ("nodes", lambda nodes: changed(nodes, (-1, 3), len(BANK.rules) - 1)),
        ("nodes", lambda nodes: changed(nodes, (-1, 2), 0)),
        ("nodes", lambda nodes: changed(nodes, -1, nodes[0])),
        ("active", lambda active: active[1:]),
        ("rules", lambda rules: changed(rules, (0, 2), 999)),
        ("masks", lambda masks: masks[1:]),
        ("masks", lambda masks: masks * 2),
        ("masks", lambda masks: masks | 1),
        ("sizes", lambda sizes: changed(sizes, 1, 65)),
        ("bounds", lambda bounds: changed(bounds, 0, -32)),
        ("table", lambda table: table[1:]),
    ],
)
def test_the_e_step_refuses_arrays_that_do_not_fit(name, spoil):
    counts = Counts.unsplit(BANK)
    bounds = np.cumsum([0, *(32 * len(table) for table in counts.tables)])
    arrays = {
        "nodes": NODES,
        "active": np.ones(len(NODES), np.uint64),
        "rules": BANK.rules,
        "masks": lines_of(BANK.rules, counts.sizes, counts.keys).masks,
        "sizes": counts.sizes,
        "bounds": bounds,
        "table": np.zeros(bounds[-1], np.float32),
    }

    def add_sums(nodes, active, noises=em.expect_kernel.NOISES, **rest):
        em.expect_kernel.Expectation(**rest).add_sums(nodes, active, np.ones(noises, np.float32), 0)

    add_sums(**arrays)
    with pytest.raises(ValueError, match="expected"):
        add_sums(**arrays, noises=5)
    with pytest.raises(ValueError):
        add_sums(**arrays | {name: spoil(arrays[name])})


def test_the_m_step_refuses_arrays_that_do_not_fit():
    words = BANK.lexicon[0]
    rows, level = np.ones((len(words.counts), 2, 16), np.float32), words.classes[0]
    for size in (0, 17):
        with pytest.raises(ValueError):
            maximise_kernel.smooth_rules(rows, size, 0.1, 1)
    for wrong in (level._replace(members=level.members + 1), level._replace(firsts=np.array([99]))):
        with pytest.raises(ValueError, match="class"):
            maximise_kernel.smooth_words(rows, 2, words._replace(classes=[wrong]), 1, 1, 0.1)
