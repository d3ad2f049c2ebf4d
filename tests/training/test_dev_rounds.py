"""Which round is kept, when the dev trees' scores are known beforehand."""

import pytest

from latent_support import PETS, TINY, trees_of
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.span.model import read_model
from pcfg_tool.training import gold
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.span.run import train

TREES = list(gold.cleaned(trees_of(PETS)))
PLAN = TINY._replace(grammars=1, design=TINY.design._replace(epochs=3))


def kept(monkeypatch, scores, checkpoint=None):
    """The model of a run whose rounds get these scores. It dies when they run out."""
    left = list(scores)
    monkeypatch.setattr(gold, "f1", lambda *_: left.pop(0))
    content = train(TREES, TrainOptions(dev=TREES, checkpoint=checkpoint), Monitor(), PLAN)
    return read_model(Stored(Source.of_bytes(content, "model")))


@pytest.mark.parametrize(
    ("scores", "best"), [([70, 50, 60], 1), ([50, 70, 60], 2), ([60, 50, 70], 3), ([70, 70, 0], 2)]
)
def test_the_best_round_is_kept_and_of_equals_the_later(monkeypatch, scores, best):
    origin = kept(monkeypatch, scores).origin
    assert (origin.rounds, origin.dev_f1) == (best, 70)


def test_a_run_that_goes_on_remembers_the_best_round_before_it_died(monkeypatch, tmp_path):
    checkpoint = str(tmp_path / "checkpoint")
    with pytest.raises(IndexError):
        kept(monkeypatch, [70, 50], checkpoint)
    assert kept(monkeypatch, [60], checkpoint) == kept(monkeypatch, [70, 50, 60])
