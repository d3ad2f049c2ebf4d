"""Train a transition model: a careful network for the beam, and a quick one for greedy search."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import log2

from pcfg_tool.neural.heads.actions import Actions
from pcfg_tool.neural.heads.tags import Tags
from pcfg_tool.parsers.transition.model import Model, Origin, model_bytes
from pcfg_tool.parsers.transition.parser import TransitionParser
from pcfg_tool.training import gold
from pcfg_tool.training.neural.checkpoint import Checkpoint, finish
from pcfg_tool.training.neural.corpus import Corpus, Example
from pcfg_tool.training.neural.learner import Design, Learner
from pcfg_tool.training.neural.vocabulary import Vocabulary
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.trees import Tree
from pcfg_tool.trees.transitions import LAST_REDUCE, LAST_SHIFT, REDUCE, SHIFT, Action


def train(
    trees: Iterable[Tree], options: TrainOptions, monitor: Monitor, designs: Sequence[Design] = ()
) -> bytes:
    """The model's file. Two `designs` override those that suit the treebank."""
    corpus = _corpus(trees)
    vocabulary, designs = Vocabulary(corpus), designs or designs_for(corpus.token_count)
    learners = [Learner(corpus, vocabulary, d, [options.seed, at]) for at, d in enumerate(designs)]
    checkpoint = Checkpoint(options.checkpoint, corpus, designs, options.seed)
    finish(learners, checkpoint, options.jobs, monitor)
    model = Model(
        origin=Origin(corpus.tree_count, corpus.token_count, len(corpus.words), options.seed),
        actions=corpus.classes["actions"],
        tags=corpus.classes["tags"],
        features=vocabulary.features,
        marks=vocabulary.marks,
        careful=learners[0].network(),
        quick=learners[1].network(),
    )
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
    careful = Design(
        embedding=64, state=64, layers=2, hidden=128, epochs=epochs, dropout=dropout, rate=6e-3
    )._replace(tags_given=0.1)
    small = careful._replace(embedding=32, state=32, layers=1, hidden=64)
    return careful, small._replace(dropout=dropout / 2, rate=1e-2)


def _corpus(trees: Iterable[Tree]) -> Corpus:
    """With the oracle's actions, and those without which some sentence would have no tree."""
    corpus, roots = Corpus([Tags(), Actions()]), Counter[str]()
    for tree in gold.cleaned(trees):
        corpus.add(Example(tree))
        roots[tree.label] += not tree.is_preterminal
    root = (roots.most_common(1)[0][0] if roots.total() else "ROOT",)
    needed = {Action(SHIFT), Action(REDUCE), Action(LAST_SHIFT, root), Action(LAST_REDUCE, root)}
    corpus.order({"actions": sorted(needed.union(corpus.met("actions")))})
    return corpus
