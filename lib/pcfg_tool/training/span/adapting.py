"""Adapt a trained model to further trees, with their new words and labels."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from pcfg_tool.errors import InputError
from pcfg_tool.neural.arrays import Array, raw
from pcfg_tool.neural.heads.targets_kernel import NO_PHRASE
from pcfg_tool.neural.network import Matrix, Network
from pcfg_tool.neural.weights import Weights, unpacked
from pcfg_tool.parsers.span.model import Model, Words
from pcfg_tool.parsers.span.parser import SpanParser
from pcfg_tool.training import gold
from pcfg_tool.training.latent.mixing import SHARE, Mixture
from pcfg_tool.training.neural.checkpoint import Checkpoint, finish
from pcfg_tool.training.neural.learner import Design, Learner
from pcfg_tool.training.neural.vocabulary import Vocabulary
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.span.examples import encoded, read_examples
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS

RATE, SPARSE_RATE = 1e-3, 1e-2
NEW_RATE = 6.0  # a factor on those, for a head that the model lacks or that gains classes
KEPT = 0.4  # of the old weights, in the end: so less is forgotten (Wortsman et al. 2022)
UNLIKELY = -3.0  # the first score of a new class

Classes = Mapping[str, Sequence[str]]


def adapted(base: Model, trees: Iterable[Tree], options: TrainOptions, monitor: Monitor) -> Model:
    """The networks go on learning, at a low rate, and the grammars take in the new rules."""
    if "brackets" not in base.networks[0].heads["spans"]:
        raise InputError("a model of format 1 cannot be adapted; train a new one")
    bank, corpus = read_examples(_rooted(trees, base.root), monitor)
    old = base.classes | {"tags": base.labels[base.first_tag :], "phrases": base.phrases()}
    mixture = Mixture(base, old["phrases"][:-1], bank)
    classes = {kind: sorted({*old.get(kind, ()), *names}) for kind, names in corpus.classes.items()}
    corpus.order(classes | {"phrases": [*mixture.phrases, NO_PHRASE]})
    vocabulary = Vocabulary(corpus, known=base.words.features)
    networks = [*base.networks, *filter(None, [base.fast_network])]
    with encoded(corpus, base.encoder, options, monitor) as (vectors, encode):
        learners = []
        for at, network in enumerate(networks):
            design = _design(network, corpus.token_count)
            learners.append(Learner(corpus, vocabulary, design, [options.seed, at], vectors))
            _take_over(learners[-1], network, old, corpus.classes)
        starts = [(w, w.values.copy()) for one in learners for w in one.weights if w.pace <= 1]
        settings = options.from_model, options.seed
        finish(learners, Checkpoint(options.checkpoint, corpus, *settings), options.jobs, monitor)
    for weights, start in starts:
        weights.values += (start - weights.values) * np.float32(KEPT)
    networks = [
        replace(new, heads=network.heads | new.heads)  # a head that the trees do not teach stays
        for network, new in zip(networks, map(Learner.network, learners))
    ]
    first = mixture.first_tag
    priors, entries = np.zeros(len(mixture.tags)), [[" "] for _ in mixture.tags]
    for tag, prior, own in zip(old["tags"], base.words.priors, base.words.entries):
        at = mixture.tags.index(tag)
        priors[at], entries[at] = (1 - SHARE) * prior, own
    shares = bank.symbol_counts[bank.first_tag :] / corpus.token_count
    priors[mixture.from_bank[bank.first_tag : -1] - first] += SHARE * shares
    counts, origin = [*map(len, base.words.entries)], base.origin
    marks = [*dict.fromkeys(base.words.marks + vocabulary.marks)]
    model = replace(
        base,
        origin=replace(
            origin,
            trees=origin.trees + corpus.tree_count,
            tokens=origin.tokens + corpus.token_count,
            dev_f1=None,
        ),
        labels=mixture.labels,
        rules=raw(mixture.rules, np.int32),
        weights=raw(mixture.weights.clip(max=1), np.float32),
        chains=mixture.chains,
        words=Words(vocabulary.features, priors.tolist(), entries, marks),
        networks=networks[: len(base.networks)],
        fast_network=networks[-1] if base.fast_network else None,
        pruners=[mixture.substates(grammar, counts) for grammar in base.pruners],
        grammars=[mixture.substates(grammar, counts) for grammar in base.grammars],
        classes=base.classes | {k: v for k, v in classes.items() if k not in ("tags", "phrases")},
    )
    if options.dev:
        before, model.origin.dev_f1 = scores = [
            gold.f1(SpanParser(each, encode=encode), options.dev, options.jobs)
            for each in (base, model)
        ]
        monitor.say(f"dev F1 {before:.2f} before, {scores[1]:.2f} after")
    return model


def _rooted(trees: Iterable[Tree], root: str) -> Iterator[Tree]:
    """The trees under the model's own ROOT, TOP or the like, if it has one."""
    for tree in trees:
        if root in ROOT_LABELS and tree.label != root:
            tree = Tree(root, tree.children if tree.label in ROOT_LABELS else [tree])
        yield tree


def _design(network: Network, tokens: int) -> Design:
    state = network.layers[0].recurrent.rows // 2
    return Design(
        embedding=network.embeddings.columns,
        state=state,
        layers=len(network.layers),
        hidden=network.hidden,
        epochs=min(max(round(6 * (8_000 / tokens) ** 0.5), 3), 30),
        dropout=0.2,
        rate=RATE,
        sparse_rate=SPARSE_RATE,
        parts=1 + (state > 128),
        decay=0,
    )


def _take_over(learner: Learner, network: Network, old: Classes, new: Classes) -> None:
    """Start from a trained network's weights. New features and classes start out with no say."""

    def take(weights: Weights, matrix: Matrix) -> None:
        values, shape = unpacked(matrix), weights.shape
        rows, columns = (
            _places(old[kind], new[kind]) if isinstance(kind, str) else np.arange(size)
            for kind, size in zip((shape.rows, shape.columns), values.shape)
        )
        weights.values[:] = 0
        if weights.count > len(columns):
            weights.values[-1, : weights.count] = UNLIKELY
            weights.pace = NEW_RATE
        weights.values[np.ix_(rows, columns)] = values[: len(rows), : len(columns)]

    take(learner.embeddings, network.embeddings)
    if learner.projection and network.projection:
        take(learner.projection, network.projection)
    for (entering, recurrent), layer in zip(learner.layers, network.layers):
        take(entering, layer.entering)
        take(recurrent, layer.recurrent)
    for head, own in learner.heads.items():
        for name, weights in own.items():
            if head in network.heads:
                take(weights, network.heads[head][name])
            else:
                weights.pace = NEW_RATE


def _places(old: Sequence[str], new: Sequence[str]) -> Array:
    numbers = dict(zip(new, range(len(new))))
    return np.array([numbers[name] for name in old])
