"""The work of `train`: read the trees, run the rounds, report on them, and keep their state."""

import argparse
import os
import threading
from collections.abc import Iterator
from contextlib import suppress

from pcfg_tool.cli import console
from pcfg_tool.cli.inputs import TreeInput
from pcfg_tool.cli.options import jobs
from pcfg_tool.cli.progress import Progress
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.grammar.latent.model import Model, model_bytes
from pcfg_tool.parsers.base import MAX_LENGTH, NoParse
from pcfg_tool.parsers.latent.parser import LatentParser
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.report.scoring import evaluate
from pcfg_tool.training.latent.checkpoint import checkpoint_bytes, fingerprint, read_checkpoint
from pcfg_tool.training.latent.plan import Plan, plan_for
from pcfg_tool.training.latent.trainer import Trainer
from pcfg_tool.training.latent.treebank import MOST_WORDS, Treebank, cleaned
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import noparse


def train(args: argparse.Namespace, checkpoint: str, plan: Plan | None = None) -> None:
    """Write the model, then remove the checkpoint. A `plan` overrides the options."""
    dev = _dev_trees(args) if args.dev else []
    with TreeInput(args) as trees:
        bank = Treebank(_short_enough(trees))
    plan = plan or _plan(args, len(bank.tokens))
    trainer, run = Trainer(bank, plan, jobs(args)), fingerprint(bank, plan, dev)
    best = _resume(trainer, run, checkpoint)
    with Progress("steps", trainer.steps_left, "training") as progress:
        turn = threading.Lock()

        def tick() -> None:
            with turn:
                progress.advance()

        while trainer.round < plan.stages:
            trainer.advance(tick)
            report = f"round {trainer.round} of {plan.stages}"
            if dev:
                model = trainer.model()
                f1 = model.origin.dev_f1 = _f1(model, dev, jobs(args))
                best = model if not best or f1 >= (best.origin.dev_f1 or 0) else best
                report += f": F1 {f1:.2f}"
            if trainer.round < plan.stages:
                write_files({checkpoint: checkpoint_bytes(run, trainer, best)})
            if dev or os.isatty(2):
                console.say(report)
    write_files({args.model: model_bytes(best or trainer.model())})
    with suppress(FileNotFoundError):
        os.unlink(checkpoint)
    if best:
        console.say(f"kept round {best.origin.rounds}, with F1 {best.origin.dev_f1:.2f}")


def _plan(args: argparse.Namespace, tokens: int) -> Plan:
    plan = plan_for(tokens, args.best)
    rounds = plan.rounds if args.rounds is None else args.rounds
    return plan._replace(rounds=rounds, grammars=args.grammars or plan.grammars, seed=args.seed)


def _short_enough(trees: TreeInput) -> Iterator[Tree]:
    for tree in trees.parsed():
        if len(tree.words()) > MOST_WORDS:
            console.warn(f"{trees.place}: skipped a tree of more than {MOST_WORDS:,} words")
        else:
            yield tree


def _dev_trees(args: argparse.Namespace) -> list[Tree]:
    with TreeInput(args, [args.dev]) as trees:
        dev = list(cleaned(trees.parsed()))
    if not dev:
        raise InputError("there are no trees to score", args.dev)
    return dev


def _resume(trainer: Trainer, run: str, path: str) -> Model | None:
    """Take up a checkpoint of this run, if there is one; return its best model so far."""
    if not os.path.exists(path):
        return None
    try:
        checkpoint = read_checkpoint(Stored(Source(path)))
    except InputError:
        console.warn(f"{path} cannot be read; starting afresh")
        return None
    if checkpoint.run != run:
        console.warn(f"{path} is of a run with other trees or options; starting afresh")
        return None
    checkpoint.restore(trainer)
    console.say(f"going on after round {trainer.round}, from {path}")
    return checkpoint.best


def _f1(model: Model, dev: list[Tree], threads: int) -> float:
    parser = LatentParser(model)

    def parse(gold: Tree) -> Tree:
        words = gold.words()
        with suppress(NoParse):
            if len(words) <= MAX_LENGTH:
                return next(parser.parses(words)).tree
        return noparse(words)

    return evaluate(dev, ordered_map(parse, dev, threads)).f1
