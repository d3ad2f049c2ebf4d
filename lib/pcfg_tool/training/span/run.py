"""Train a span model: run the rounds, keep their state, and choose the best on dev trees."""

from collections.abc import Iterable
from itertools import islice

import numpy as np

from pcfg_tool.encoders import extra
from pcfg_tool.files.source import Source
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.span.evidence import Encode
from pcfg_tool.parsers.span.model import Model, model_bytes, read_model
from pcfg_tool.parsers.span.parser import SpanParser
from pcfg_tool.training import gold
from pcfg_tool.training.neural.checkpoint import Checkpoint
from pcfg_tool.training.neural.corpus import Example
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.span.adapting import adapted
from pcfg_tool.training.span.examples import encoded, read_examples
from pcfg_tool.training.span.plan import Plan, encoder_plan, plan_for
from pcfg_tool.training.span.trainer import Trainer
from pcfg_tool.trees import Tree

SAMPLE = 64  # sentences that set an encoder's scales


def train(
    trees: Iterable[Tree | Example],
    options: TrainOptions,
    monitor: Monitor,
    plan: Plan | None = None,
    adapters: bytes | None = None,
) -> bytes:
    """The model's file. A `plan` overrides the options, and `adapters` tune the encoder."""
    if options.from_model:
        base = read_model(Stored(Source.of_bytes(options.from_model, "the model to adapt")))
        gold_trees = (each.tree if isinstance(each, Example) else each for each in trees)
        return model_bytes(adapted(base, gold_trees, options, monitor))
    if options.encoder:
        extra.require(extra.TO_TRAIN)
    bank, corpus = read_examples(trees, monitor)
    plan, blueprint = plan or _plan(options, corpus.token_count), None
    if options.encoder:
        from pcfg_tool.encoders.tracing import traced

        sample = list(islice(corpus.sentences(), 0, None, -(-corpus.tree_count // SAMPLE)))
        blueprint = traced(options.encoder, sample, monitor.say, adapters)
    with encoded(corpus, blueprint, options, monitor) as (vectors, encode):
        settings = plan, bank.chains, list(map(str, options.dev or ())), vectors and vectors.head
        checkpoint = Checkpoint(options.checkpoint, corpus, *settings)
        trainer = Trainer(bank, corpus, plan, options.jobs, vectors)
        return model_bytes(trained(trainer, plan.stages, checkpoint, options, monitor, encode))


def trained(
    trainer: Trainer,
    rounds: int,
    checkpoint: Checkpoint,
    options: TrainOptions,
    monitor: Monitor,
    encode: Encode | None = None,
) -> Model:
    """The model after the last round, or after the best one if there are dev trees."""
    best: Model | None = None  # so far, on the dev trees

    def save() -> None:
        if checkpoint.path:
            kept = [np.frombuffer(model_bytes(best), np.uint8)] if best else []
            checkpoint.save([kept, *trainer.state])

    if saved := checkpoint.load(monitor):
        trainer.state = saved[1:]
        for content in saved[0]:
            best = read_model(Stored(Source.of_bytes(content.tobytes(), "the checkpoint")))
        monitor.say(f"going on after round {trainer.round}, from {checkpoint.path}")
    with monitor.progress(trainer.ticks_left()) as tick:
        while trainer.round < rounds:
            trainer.advance(tick, save)
            report = f"round {trainer.round} of {rounds}"
            if options.dev:
                model = trainer.model()
                f1 = gold.f1(SpanParser(model, encode=encode), options.dev, options.jobs)
                model.origin.dev_f1 = f1
                best = model if not best or f1 >= (best.origin.dev_f1 or 0) else best
                report += f": F1 {f1:.2f}"
            if trainer.round < rounds:
                save()
            (monitor.say if options.dev else monitor.remark)(report)
    if best:
        monitor.say(f"kept round {best.origin.rounds}, with F1 {best.origin.dev_f1:.2f}")
    return best or trainer.model()


def _plan(options: TrainOptions, tokens: int) -> Plan:
    plan = (encoder_plan if options.encoder else plan_for)(tokens, options.best)
    rounds = plan.rounds if options.rounds is None else options.rounds
    grammars = options.grammars or plan.grammars
    return plan._replace(rounds=rounds, grammars=grammars, seed=options.seed)
