"""Train a model's grammars and networks side by side, round by round."""

from collections.abc import Callable
from functools import partial
from itertools import compress

import numpy as np

from pcfg_tool.grammar.latent.model import Model, Origin, Substates, Words
from pcfg_tool.training.latent.counts import Counts
from pcfg_tool.training.latent.examples import Examples
from pcfg_tool.training.latent.export import exported, kept_entries, raw
from pcfg_tool.training.latent.learner import STEPS_PER_EPOCH, Learner
from pcfg_tool.training.latent.plan import Design, Plan
from pcfg_tool.training.latent.refine import PASSES, refined
from pcfg_tool.training.latent.spool import Spool
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.training.team import Team

PRUNING_ROUND = 2  # the first grammar, as it is after this round, narrows the search
_GRAMMAR, _NETWORK = range(2)

Tick = Callable[[], None]


class Trainer:
    """A model in training. The attributes without an underscore are all that a round changes."""

    def __init__(
        self, bank: Treebank, plan: Plan, threads: int = 1, vectors: Spool | None = None
    ) -> None:
        self._bank, self._plan, self._threads = bank, plan, threads
        self._encoder = vectors.blueprint if vectors else None
        # Once glibc has freed so large a block, it keeps a batch's memory for the next batch.
        np.empty(30 << 20, np.uint8)
        self._examples = Examples(bank, plan, vectors)
        self.round = 0
        self.counts = [Counts.unsplit(bank)] * plan.grammars
        self.pruners: list[Substates] = []
        self.learners = [
            Learner(self._examples, design, self._random(_NETWORK, number, 0))
            for number, design in enumerate(plan.designs)
        ]

    @property
    def steps_left(self) -> int:
        """How often the remaining rounds will tick."""
        plan = self._plan
        epochs = sum(d.epochs - self._epochs_after(d, self.round) for d in plan.designs)
        passes = (plan.rounds - self.round) * plan.effort * PASSES
        return epochs * STEPS_PER_EPOCH + plan.grammars * passes

    def advance(self, tick: Tick = lambda: None) -> None:
        """Split and merge each grammar once, and give each network its share of the epochs."""
        if self.round == PRUNING_ROUND:
            self.pruners = [exported(self._bank, self.counts[0], self._plan)]
        tasks = [partial(self._teach, number) for number in range(len(self.learners))]
        if self._plan.rounds:
            tasks += [partial(self._refine, number) for number in range(self._plan.grammars)]
        Team(self._threads).each(lambda task: task(tick), [(task,) for task in tasks])
        self.round += 1

    def model(self) -> Model:
        """The model as it stands."""
        bank, plan = self._bank, self._plan
        trees, tokens = len(bank.lengths), len(bank.tokens)
        rounds = min(self.round, plan.rounds)
        priors = bank.symbol_counts[bank.first_tag :] / tokens
        entries = [
            list(compress(tag.entries, kept_entries(tag, plan.least_count))) for tag in bank.lexicon
        ]
        networks = [learner.network(plan.foreign_share) for learner in self.learners]
        return Model(
            origin=Origin(trees, tokens, len(bank.vocabulary), rounds, plan.seed),
            root=bank.root,
            labels=bank.labels,
            rules=raw(bank.rules, np.int32),
            weights=raw(bank.weights, np.float32),
            chains=bank.chains,
            words=Words(self._examples.features, priors.tolist(), entries, bank.marks()),
            networks=networks[: plan.networks],
            pruners=self.pruners,
            grammars=[exported(bank, counts, plan) for counts in self.counts],
            blend=plan.blend,
            encoder=self._encoder,
            fast_network=networks[-1] if plan.fast_design else None,
        )

    def _refine(self, number: int, tick: Tick) -> None:
        random = self._random(_GRAMMAR, number, self.round)
        counts, effort = self.counts[number], self._plan.effort
        self.counts[number] = refined(self._bank, counts, random, effort, tick)

    def _teach(self, number: int, tick: Tick) -> None:
        after = partial(self._epochs_after, self._plan.designs[number])
        for epoch in range(after(self.round), after(self.round + 1)):
            self.learners[number].learn(epoch, self._random(_NETWORK, number, epoch + 1), tick)

    def _epochs_after(self, design: Design, rounds: int) -> int:
        return -(-design.epochs * rounds // self._plan.stages)

    def _random(self, kind: int, number: int, stage: int) -> np.random.Generator:
        """A stream for each piece of work, so that neither threads nor resuming change it."""
        return np.random.default_rng([self._plan.seed, kind, number, stage])
