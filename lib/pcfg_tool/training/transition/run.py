"""Train a transition model: a careful network for the beam, and a quick one for greedy search."""

from collections.abc import Iterable
from math import log2

import numpy as np

from pcfg_tool.parsers.transition.model import Model, Origin, model_bytes
from pcfg_tool.parsers.transition.parser import TransitionParser
from pcfg_tool.training import gold
from pcfg_tool.training.latent.plan import Design
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.team import Team
from pcfg_tool.training.transition.examples import Examples
from pcfg_tool.training.transition.learner import Learner
from pcfg_tool.trees import Tree


def train(trees: Iterable[Tree], options: TrainOptions, monitor: Monitor) -> bytes:
    """The model's file."""
    examples = Examples(gold.cleaned(trees))
    designs = designs_for(examples.vocabulary.total())
    model = trained(examples, designs, options, monitor)
    if options.dev:
        beam, greedy = (
            gold.f1(TransitionParser(model, is_greedy), options.dev, options.jobs)
            for is_greedy in (False, True)
        )
        monitor.say(f"dev F1 {beam:.2f} with the beam, {greedy:.2f} when greedy")
    return model_bytes(model)


def designs_for(tokens: int) -> tuple[Design, Design]:
    """The two networks for a treebank of so many words. A smaller one is read more often."""
    epochs = min(max(round(12 * (180_000 / tokens) ** 0.6), 6), 60)
    dropout = min(round(0.1 * log2(epochs) - 0.08, 2), 0.4)
    careful = Design(64, 64, 2, 128, epochs, dropout, 6e-3)
    return careful, Design(32, 32, 1, 64, epochs, dropout / 2, 1e-2)


def trained(
    examples: Examples, designs: tuple[Design, Design], options: TrainOptions, monitor: Monitor
) -> Model:
    """Train the networks side by side, each with random numbers of its own."""
    # Once glibc has freed so large a block, it keeps a batch's memory for the next batch.
    np.empty(30 << 20, np.uint8)
    careful, quick = (
        Learner(examples, design, np.random.default_rng([options.seed, number]))
        for number, design in enumerate(designs)
    )
    trees, words = len(examples.sentences), examples.vocabulary
    with monitor.progress(trees * sum(design.epochs for design in designs)) as tick:
        Team(options.jobs).each(Learner.learn, [(careful, tick), (quick, tick)])
    return Model(
        origin=Origin(trees, words.total(), len(words), options.seed),
        actions=examples.actions,
        tags=examples.tags,
        features=examples.features,
        marks=examples.marks,
        careful=careful.network(),
        quick=quick.network(),
    )
