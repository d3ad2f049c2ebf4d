"""Train a latent model: run the rounds, keep their state, and choose the best on dev trees."""

import os
from collections.abc import Iterable, Iterator

from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.grammar.latent.model import Model, model_bytes
from pcfg_tool.parsers.latent.parser import LatentParser
from pcfg_tool.training import gold
from pcfg_tool.training.latent.checkpoint import checkpoint_bytes, fingerprint, read_checkpoint
from pcfg_tool.training.latent.plan import Plan, plan_for
from pcfg_tool.training.latent.trainer import Trainer
from pcfg_tool.training.latent.treebank import MOST_WORDS, Treebank
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.trees import Tree


def train(
    trees: Iterable[Tree], options: TrainOptions, monitor: Monitor, plan: Plan | None = None
) -> bytes:
    """The model's file. A `plan` overrides the options."""
    bank, dev = Treebank(_short_enough(trees, monitor)), options.dev or []
    plan = plan or _plan(options, len(bank.tokens))
    trainer, run = Trainer(bank, plan, options.jobs), fingerprint(bank, plan, dev)
    best = _resume(trainer, run, options.checkpoint, monitor) if options.checkpoint else None
    with monitor.progress(trainer.steps_left) as tick:
        while trainer.round < plan.stages:
            trainer.advance(tick)
            report = f"round {trainer.round} of {plan.stages}"
            if dev:
                model = trainer.model()
                f1 = model.origin.dev_f1 = gold.f1(LatentParser(model), dev, options.jobs)
                best = model if not best or f1 >= (best.origin.dev_f1 or 0) else best
                report += f": F1 {f1:.2f}"
            if options.checkpoint and trainer.round < plan.stages:
                write_files({options.checkpoint: checkpoint_bytes(run, trainer, best)})
            (monitor.say if dev else monitor.remark)(report)
    if best:
        monitor.say(f"kept round {best.origin.rounds}, with F1 {best.origin.dev_f1:.2f}")
    return model_bytes(best or trainer.model())


def _plan(options: TrainOptions, tokens: int) -> Plan:
    plan = plan_for(tokens, options.best)
    rounds = plan.rounds if options.rounds is None else options.rounds
    grammars = options.grammars or plan.grammars
    return plan._replace(rounds=rounds, grammars=grammars, seed=options.seed)


def _short_enough(trees: Iterable[Tree], monitor: Monitor) -> Iterator[Tree]:
    for tree in trees:
        if len(tree.words()) > MOST_WORDS:
            monitor.warn(f"skipped a tree of more than {MOST_WORDS:,} words")
        else:
            yield tree


def _resume(trainer: Trainer, run: str, path: str, monitor: Monitor) -> Model | None:
    """Take up a checkpoint of this run, if there is one; return its best model so far."""
    if not os.path.exists(path):
        return None
    try:
        checkpoint = read_checkpoint(Stored(Source(path)))
    except InputError:
        monitor.warn(f"{path} cannot be read; starting afresh")
        return None
    if checkpoint.run != run:
        monitor.warn(f"{path} is of a run with other trees or options; starting afresh")
        return None
    checkpoint.restore(trainer)
    monitor.say(f"going on after round {trainer.round}, from {path}")
    return checkpoint.best
