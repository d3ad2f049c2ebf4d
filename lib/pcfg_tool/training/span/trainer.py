"""Train a model's grammars and networks side by side, round by round."""

from collections.abc import Callable, Iterator
from itertools import compress

import numpy as np

from pcfg_tool.neural.arrays import Array, raw
from pcfg_tool.parsers.span.model import Model, Origin, Words
from pcfg_tool.training.latent.counts import Counts
from pcfg_tool.training.latent.export import exported, kept_entries
from pcfg_tool.training.latent.refine import PASSES, refined
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.training.neural.checkpoint import State, restore, run_together
from pcfg_tool.training.neural.corpus import Corpus
from pcfg_tool.training.neural.learner import Learner
from pcfg_tool.training.neural.vectors import Vectors
from pcfg_tool.training.neural.vocabulary import Vocabulary
from pcfg_tool.training.options import Tick
from pcfg_tool.training.span.plan import Plan

PRUNING_ROUND = 2  # the first grammar, as it is after this round, narrows the search
_GRAMMAR, _NETWORK = range(2)


class Trainer:
    """A model in training. Each piece of work has its own random numbers, whatever the threads."""

    def __init__(
        self,
        bank: Treebank,
        corpus: Corpus,
        plan: Plan,
        threads: int = 1,
        vectors: Vectors | None = None,
    ) -> None:
        self._bank, self._corpus, self._plan, self._threads = bank, corpus, plan, threads
        self._encoder = vectors.blueprint if vectors else None
        self._vocabulary = Vocabulary(corpus, plan.least_named)
        self._rounds = np.zeros(
            1 + plan.grammars, np.int64
        )  # finished by all, then by each grammar
        self.counts = [Counts.unsplit(bank)] * plan.grammars
        self._pruners: list[Counts] = []
        self.learners = [
            Learner(corpus, self._vocabulary, design, [plan.seed, _NETWORK, number], vectors)
            for number, design in enumerate(plan.designs)
        ]

    @property
    def round(self) -> int:
        """How many are finished."""
        return int(self._rounds[0])

    @property
    def state(self) -> State:
        """All that training changes."""
        grammars = [[*counts.keys, *counts.tables] for counts in self.counts + self._pruners]
        return [[self._rounds], *(learner.state for learner in self.learners), *grammars]

    @state.setter
    def state(self, saved: State) -> None:
        first, phrases = 1 + len(self.learners), self._bank.first_tag
        for own, arrays in zip(self.state[:first], saved):
            restore(own, arrays)
        grammars = [Counts(arrays[:phrases], arrays[phrases:]) for arrays in saved[first:]]
        self.counts, self._pruners = grammars[: len(self.counts)], grammars[len(self.counts) :]

    def ticks_left(self) -> int:
        """How often the remaining rounds will tick."""
        passes = int((self._plan.rounds - self._rounds[1:]).sum()) * self._plan.effort * PASSES
        return passes + sum(learner.ticks_left() for learner in self.learners)

    def advance(self, tick: Tick = lambda: None, save: Callable[[], None] = lambda: None) -> None:
        """Split and merge each grammar once, and give each network its share of the epochs."""
        stage, stages = self.round + 1, self._plan.stages
        tasks = [
            learner.steps(-(-learner.design.epochs * stage // stages), self._threads, tick)
            for learner in self.learners
        ]
        tasks += [self._refine(number, tick) for number in range(self._plan.grammars)]
        run_together(tasks, self._threads, save)
        self._rounds[0] += 1

    def model(self) -> Model:
        """The model as it stands."""
        bank, corpus, plan = self._bank, self._corpus, self._plan
        rounds = min(self.round, plan.rounds)
        priors: Array = bank.symbol_counts[bank.first_tag :] / corpus.token_count
        entries = [
            list(compress(tag.entries, kept_entries(tag, plan.least_count))) for tag in bank.lexicon
        ]
        networks = [learner.network(plan.habits) for learner in self.learners]
        pruners, grammars = (
            [exported(bank, counts, plan.least_row, plan.least_count) for counts in own]
            for own in (self._pruners, self.counts)
        )
        return Model(
            origin=Origin(
                corpus.tree_count, corpus.token_count, len(corpus.words), rounds, plan.seed
            ),
            root=bank.root,
            labels=bank.labels,
            rules=raw(bank.rules, np.int32),
            weights=raw(bank.weights, np.float32),
            chains=bank.chains,
            words=Words(
                self._vocabulary.features, priors.tolist(), entries, self._vocabulary.marks
            ),
            networks=networks[: plan.networks],
            pruners=pruners,
            grammars=grammars,
            blend=plan.blend,
            encoder=self._encoder,
            fast_network=networks[-1] if plan.fast_design else None,
            classes={
                k: names for k, names in corpus.classes.items() if k not in ("tags", "phrases")
            },
        )

    def _refine(self, number: int, tick: Tick) -> Iterator[None]:
        if self._rounds[1 + number] == self.round < self._plan.rounds:
            counts = self.counts[number]
            random = np.random.default_rng([self._plan.seed, _GRAMMAR, number, self.round])
            self.counts[number] = refined(self._bank, counts, random, self._plan.effort, tick)
            if (number, self.round) == (0, PRUNING_ROUND):
                self._pruners = [counts]
            self._rounds[1 + number] += 1
            yield
