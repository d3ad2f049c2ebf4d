"""A tiny treebank and a tiny model, for the tests of training and of parsing with a model."""

from functools import cache

from pcfg_tool.files.source import Source
from pcfg_tool.training.latent.plan import Design, Plan
from pcfg_tool.training.latent.trainer import Trainer
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.trees.brackets import TreeReader
from support import ROOT, run

PETS = """\
(ROOT (S (NP (N dogs)) (VP (V chase) (NP (N cats)))))
(ROOT (S (NP (D the) (A old) (N dog)) (VP (V sleeps))))
(ROOT (S (NP (N cats)) (VP (V see) (NP (NP (N dogs)) (PP (P with) (NP (N bones)))))))
(ROOT (S (NP (N people)) (VP (V see) (NP (N fish)) (PP (P with) (NP (N glasses))))))
(ROOT (S (VP (V chase) (NP (D the) (N cats)))))
(ROOT (S (NP (N people)) (VP (V fish))))
(ROOT (NP (D the) (N chase)))
"""
TINY = Plan(rounds=3, grammars=2, networks=1, design=Design(32, 32, 1, 32, 30, 0.1, 1e-2))
VERSION_1 = ROOT / "tests/grammar/latent/version-1.model"  # of PETS; never make it again
VERSION_2 = VERSION_1.with_stem("version-2")


def trees_of(text):
    """The trees in a text."""
    return list(TreeReader(Source.of_text(text), None, False))


def trained(text, plan=TINY, threads=1):
    """A model of some trees."""
    trainer = Trainer(Treebank(trees_of(text)), plan, threads)
    for _ in range(plan.rounds):
        trainer.advance()
    return trainer.model()


@cache
def pets_model():
    """A model of PETS."""
    return trained(PETS * 3)


def facts(*paths):
    """What `info` prints, by name."""
    lines = (line.partition(":") for line in run("info", *paths).out.splitlines())
    return {name: value.strip() for name, _, value in lines}
