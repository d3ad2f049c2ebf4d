"""What a model file keeps of the weights in training."""

import numpy as np
import pytest

from latent_support import PETS, TINY, trees_of
from pcfg_tool.training.latent import export
from pcfg_tool.training.latent.treebank import TagWords
from pcfg_tool.training.options import Monitor
from pcfg_tool.training.span.examples import read_examples
from pcfg_tool.training.span.trainer import Trainer

WEIGHTS = np.exp(np.random.default_rng(0).uniform(-4, 4, 4000))


def test_a_rule_s_weight_is_rounded_to_the_nearest_half_float():
    bits = np.frombuffer(export.halves(WEIGHTS), np.uint16).astype(np.uint32) << 16
    assert bits.view(np.float32) == pytest.approx(WEIGHTS, rel=2**-8)


def test_a_word_s_weight_is_rounded_to_the_nearest_small_float():
    kept = [2.0 ** (b // 16 - 6) * (1 + b % 16 / 16) for b in export._small_floats([WEIGHTS])]
    assert kept == pytest.approx(WEIGHTS, rel=2**-5)


def test_the_lexicon_keeps_frequent_words_and_all_classes():
    words = TagWords(["a", "b", "c", "class"], np.array([1, 2, 3]), [])
    assert export.kept_entries(words, 2).tolist() == [False, True, True, True]


def test_a_glue_rule_s_weight_is_shared_among_the_substates():
    bank, corpus = read_examples(trees_of(PETS), Monitor())
    trainer = Trainer(bank, corpus, TINY)
    trainer.advance()
    glue = bank.first_tag - 1
    _, weights = export._glue_rows(bank, trainer.counts[0], glue)
    assert weights.sum() == pytest.approx(bank.weights[bank.rules[:, 0] == glue].sum())
