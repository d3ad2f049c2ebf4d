"""A tiny treebank and a tiny model, for the tests of training and of parsing with a model."""

from functools import cache

from pcfg_tool.files.source import Source
from pcfg_tool.training.neural.learner import Design
from pcfg_tool.training.options import Monitor
from pcfg_tool.training.span.examples import read_examples
from pcfg_tool.training.span.plan import Plan
from pcfg_tool.training.span.trainer import Trainer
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
SMALL = Design(embedding=32, state=32, layers=1, hidden=32, epochs=30, dropout=0.1, rate=1e-2)
FUNCTIONS = PETS.replace("(S (NP", "(S (NP-SBJ").replace("fish)) (PP", "fish)) (PP-MNR")
TINY = Plan(rounds=3, grammars=2, networks=1, design=SMALL)
VERSION_1 = ROOT / "tests/parsers/span/version-1.model"  # of PETS; never make it again
VERSION_2 = VERSION_1.with_stem("version-2")
VERSION_3 = VERSION_1.with_stem("version-3")  # of FUNCTIONS


def trees_of(text):
    """The trees in a text."""
    return list(TreeReader(Source.of_text(text), None, False))


def trained(text, plan=TINY, threads=1):
    """A model of some trees."""
    trainer = Trainer(*read_examples(trees_of(text), Monitor()), plan, threads)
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
