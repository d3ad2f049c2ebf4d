"""Read trees once, for the grammars and the networks alike."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from pcfg_tool.encoders.blueprint import Blueprint
from pcfg_tool.encoders.encoder import Encoder
from pcfg_tool.neural.heads import Head
from pcfg_tool.neural.heads.functions import Functions
from pcfg_tool.neural.heads.spans import Spans
from pcfg_tool.neural.heads.tags import Tags
from pcfg_tool.neural.heads.targets_kernel import NO_PHRASE
from pcfg_tool.parsers.span.evidence import Encode
from pcfg_tool.training.gold import cleaned
from pcfg_tool.training.latent.treebank import Treebank
from pcfg_tool.training.neural.corpus import Corpus, Example
from pcfg_tool.training.neural.vectors import Vectors
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.trees import Tree

HEADS = (Tags(), Spans(), Functions())
MOST_WORDS = 1_000  # in a tree


def read_examples(
    trees: Iterable[Tree | Example], monitor: Monitor, heads: Sequence[Head] = HEADS
) -> tuple[Treebank, Corpus]:
    """A tree may be raw. A head whose answer is always the same is left out."""
    corpus = Corpus(heads)

    def added() -> Iterator[Tree]:
        for given in trees:
            own = [given] if isinstance(given, Example) else map(Example, cleaned([given], True))
            for example in own:
                if len(example.tree.words()) > MOST_WORDS:
                    monitor.warn(f"skipped a tree of more than {MOST_WORDS:,} words")
                    continue
                corpus.add(example)
                yield example.tree

    bank = Treebank(added())
    for head in heads[2:]:
        if len(corpus.met(head.classes[-1])) < 2:
            corpus.heads.remove(head)
    phrases = [*bank.names[: bank.first_tag], NO_PHRASE]
    corpus.order({"phrases": phrases, "tags": bank.names[bank.first_tag :]})
    return bank, corpus


@contextmanager
def encoded(
    corpus: Corpus, blueprint: Blueprint | None, options: TrainOptions, monitor: Monitor
) -> Iterator[tuple[Vectors | None, Encode | None]]:
    """Encode the trees' words, if there is an encoder, into a file that outlives a failed run."""
    if not blueprint:
        yield None, None
        return
    encoder = Encoder(blueprint, None, monitor.say)
    path = options.checkpoint and f"{options.checkpoint}.vectors"
    with open(path, "a+b") if path else tempfile.TemporaryFile() as file:
        vectors = Vectors(file, blueprint, corpus)
        if 0 < vectors.missing < corpus.tree_count:
            monitor.say(f"going on with the last {vectors.missing:,} trees' words, in {path}")
        with monitor.progress(vectors.missing) as tick:
            vectors.fill(encoder, options.jobs, tick)
        yield vectors, encoder.between_edges(vectors.width)
    if path:
        os.unlink(path)
