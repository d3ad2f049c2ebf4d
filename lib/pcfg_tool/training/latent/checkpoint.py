"""A run's state after a round, as a file from which it can go on."""

import hashlib
from collections.abc import Sequence

import msgspec
import numpy as np

from pcfg_tool import __version__
from pcfg_tool.files.stored import Stored, pack
from pcfg_tool.grammar.latent.model import Model, Substates
from pcfg_tool.training.latent.counts import Counts
from pcfg_tool.training.latent.export import raw
from pcfg_tool.training.latent.plan import Plan
from pcfg_tool.training.latent.trainer import Trainer
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.trees import Tree

KIND = "checkpoint"
VERSION = 1


class _Counts(msgspec.Struct):
    sizes: list[int]
    keys: list[memoryview]
    tables: list[memoryview]


class Checkpoint(msgspec.Struct):
    """Only the run whose fingerprint is `run` can use it."""

    run: str
    round: int
    counts: list[_Counts]
    pruners: list[Substates]
    networks: list[list[memoryview]]
    best: Model | None  # so far, on the dev trees

    def restore(self, trainer: Trainer) -> None:
        """Bring a new trainer to this state."""
        trainer.round, trainer.pruners = self.round, self.pruners
        trainer.counts = [
            Counts(
                [np.frombuffer(keys, np.int64).copy() for keys in counts.keys],
                [
                    np.frombuffer(table, np.float32).reshape(-1, size).copy()
                    for table, size in zip(counts.tables, counts.sizes)
                ],
            )
            for counts in self.counts
        ]
        for learner, states in zip(trainer.learners, self.networks):
            for weights, state in zip(learner.weights, states):
                weights.state.ravel()[:] = np.frombuffer(state, np.float32)


def fingerprint(bank: Treebank, plan: Plan, dev: Sequence[Tree]) -> str:
    """What tells one run from another."""
    names = __version__, plan, bank.labels, bank.chains, bank.vocabulary, list(map(str, dev))
    digest = hashlib.sha256(msgspec.msgpack.encode(names))
    digest.update(bank.nodes.tobytes() + bank.tokens.tobytes())
    return digest.hexdigest()


def checkpoint_bytes(run: str, trainer: Trainer, best: Model | None) -> bytes:
    """The file's content."""
    counts = [
        _Counts(
            counts.sizes.tolist(),
            [raw(keys, np.int64) for keys in counts.keys],
            [raw(table, np.float32) for table in counts.tables],
        )
        for counts in trainer.counts
    ]
    networks = [[w.state.data.cast("B") for w in learner.weights] for learner in trainer.learners]
    return pack(
        KIND, VERSION, Checkpoint(run, trainer.round, counts, trainer.pruners, networks, best)
    )


def read_checkpoint(stored: Stored) -> Checkpoint:
    """The state in a file."""
    return stored.body(KIND, VERSION, Checkpoint)
