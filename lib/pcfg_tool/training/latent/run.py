"""Train a latent model: run the rounds, keep their state, and choose the best on dev trees."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from pcfg_tool.encoders import extra
from pcfg_tool.encoders.encoder import Encoder
from pcfg_tool.errors import InputError
from pcfg_tool.files.atomic import write_files
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.grammar.latent.model import Model, model_bytes
from pcfg_tool.parsers.latent.evidence import Encode
from pcfg_tool.parsers.latent.parser import LatentParser
from pcfg_tool.training import gold
from pcfg_tool.training.latent.checkpoint import checkpoint_bytes, fingerprint, read_checkpoint
from pcfg_tool.training.latent.plan import Plan, encoder_plan, plan_for
from pcfg_tool.training.latent.spool import Spool
from pcfg_tool.training.latent.trainer import Trainer
from pcfg_tool.training.latent.treebank import MOST_WORDS, Treebank
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.trees import Tree

SAMPLE = 64  # sentences that set an encoder's scales


def train(
    trees: Iterable[Tree], options: TrainOptions, monitor: Monitor, plan: Plan | None = None
) -> bytes:
    """The model's file. A `plan` overrides the options."""
    if options.encoder:
        extra.require(extra.TO_TRAIN)
    bank = Treebank(_short_enough(trees, monitor))
    plan = plan or _plan(options, len(bank.tokens))
    if not options.encoder:
        return _trained(bank, plan, options, monitor)
    with _spooled(bank, options.encoder, options, monitor) as (vectors, encode):
        return _trained(bank, plan, options, monitor, vectors, encode)


@contextmanager
def _spooled(
    bank: Treebank, name: str, options: TrainOptions, monitor: Monitor
) -> Iterator[tuple[Spool, Encode]]:
    """Encode the trees' words, into a file that outlives only a run that fails."""
    from pcfg_tool.encoders.tracing import traced

    sample = list(islice(bank.sentences(), 0, None, -(-len(bank.lengths) // SAMPLE)))
    blueprint = traced(name, sample, monitor.say)
    encoder = Encoder(blueprint, None, monitor.say)
    path = options.checkpoint and f"{options.checkpoint}.vectors"
    with open(path, "a+b") if path else tempfile.TemporaryFile() as file:
        vectors = Spool(file, blueprint, bank)
        if 0 < vectors.missing < len(bank.lengths):
            monitor.say(f"going on with the last {vectors.missing:,} trees' words, in {path}")
        with monitor.progress(vectors.missing) as tick:
            vectors.fill(encoder, options.jobs, tick)
        yield vectors, encoder.between_edges(vectors.width)
    if path:
        os.unlink(path)


def _trained(
    bank: Treebank,
    plan: Plan,
    options: TrainOptions,
    monitor: Monitor,
    vectors: Spool | None = None,
    encode: Encode | None = None,
) -> bytes:
    dev = options.dev or []
    trainer = Trainer(bank, plan, options.jobs, vectors)
    run = fingerprint(bank, plan, dev) + (vectors.head.hex() if vectors else "")
    best = _resume(trainer, run, options.checkpoint, monitor) if options.checkpoint else None
    with monitor.progress(trainer.steps_left) as tick:
        while trainer.round < plan.stages:
            trainer.advance(tick)
            report = f"round {trainer.round} of {plan.stages}"
            if dev:
                model = trainer.model()
                f1 = model.origin.dev_f1 = gold.f1(
                    LatentParser(model, encode=encode), dev, options.jobs
                )
                best = model if not best or f1 >= (best.origin.dev_f1 or 0) else best
                report += f": F1 {f1:.2f}"
            if options.checkpoint and trainer.round < plan.stages:
                write_files({options.checkpoint: checkpoint_bytes(run, trainer, best)})
            (monitor.say if dev else monitor.remark)(report)
    if best:
        monitor.say(f"kept round {best.origin.rounds}, with F1 {best.origin.dev_f1:.2f}")
    return model_bytes(best or trainer.model())


def _plan(options: TrainOptions, tokens: int) -> Plan:
    plan = (encoder_plan if options.encoder else plan_for)(tokens, options.best)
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
