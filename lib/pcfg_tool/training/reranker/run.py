"""Train a reranker. Each fold of the trees is parsed by a base that was trained on the others."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.errors import InputError, OptionError, option
from pcfg_tool.kinds import BASES, KINDS
from pcfg_tool.parsers.base import MAX_LENGTH, NoParse, Parse
from pcfg_tool.parsers.reranker.candidates import HeadFinder, head_finder
from pcfg_tool.parsers.reranker.model import LIST_LENGTH, Model, model_bytes
from pcfg_tool.parsers.reranker.parser import BaseParser
from pcfg_tool.parsers.reranker.reranker import Reranker
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.report.scoring import evaluate
from pcfg_tool.training import gold
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.training.reranker.bases import FOLDS, Silent, trained_base
from pcfg_tool.training.reranker.examples import Example, example
from pcfg_tool.training.reranker.learner import PASSES, learn
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import noparse


class Lists:
    """Gathers lists as examples, with the first and the best tree of each."""

    def __init__(self, heads: HeadFinder) -> None:
        self.examples: list[Example] = []
        self.firsts: list[Tree] = []
        self.oracles: list[Tree] = []
        self._heads = heads

    def add(self, parses: Sequence[Parse], right: Tree) -> None:
        """Take a gold tree's list, which is empty if its sentence has no parse."""
        first = oracle = noparse(right.words())
        if parses:
            self.examples.append(example(parses, right, self._heads))
            first, oracle = parses[0].tree, parses[int(self.examples[-1].errors.argmin())].tree
        self.firsts.append(first)
        self.oracles.append(oracle)


def train(trees: Iterable[Tree], options: TrainOptions, monitor: Monitor) -> bytes:
    """The reranker's file."""
    base_options = _base_options(options)
    bank = list(gold.cleaned(trees, keeps_functions=True))
    if len(bank) < 2:
        raise InputError("a reranker needs at least two trees, as it holds some out")
    tables = options.heads or HeadRules.load("syntactic"), HeadRules.load("content")
    right, held_out = list(gold.cleaned(bank)), Lists(head_finder(*tables))
    folds = min(FOLDS[base_options.kind], len(bank))
    with monitor.progress(len(bank) + PASSES) as tick:
        for fold in range(folds):
            start, end = (len(bank) * at // folds for at in (fold, fold + 1))
            parser = BaseParser(trained_base(bank[:start] + bank[end:], base_options, Silent()))
            for parses, tree in _listed(parser, right[start:end], options.jobs):
                held_out.add(parses, tree)
                tick()
            monitor.remark(f"fold {fold + 1} of {folds}")
        learnt = learn(held_out.examples, options.seed, tick)
    model = Model(
        trees=len(bank),
        seed=options.seed,
        folds=folds,
        base_f1=evaluate(right, held_out.firsts).f1,
        oracle_f1=evaluate(right, held_out.oracles).f1,
        syntactic_heads=tables[0].text,
        content_heads=tables[1].text,
        trust=learnt.trust,
        hashes=memoryview(learnt.hashes.tobytes()),
        weights=memoryview(learnt.weights.tobytes()),
        base=trained_base(bank, base_options, monitor),
    )
    if options.dev:
        monitor.say(_report(model, options.dev, Lists(head_finder(*tables)), options.jobs))
    return model_bytes(model)


def _base_options(options: TrainOptions) -> TrainOptions:
    kind = options.base or BASES[0]
    if kind not in BASES:
        raise OptionError(f"{option('base')} takes {', '.join(BASES)}, not {kind!r}")
    honoured = KINDS[kind].train_options.split() if kind in KINDS else []
    for name in ("best", "rounds", "grammars"):
        if (
            getattr(options, name) is not TrainOptions._field_defaults[name]
            and name not in honoured
        ):
            raise OptionError(f"{option(name)} does not go with {option('base', kind)}")
    heads = options.heads if "heads" in honoured else None
    return options._replace(kind=kind, base=None, heads=heads, dev=None, checkpoint=None)


def _listed(
    parser: BaseParser, trees: Sequence[Tree], jobs: int
) -> Iterator[tuple[list[Parse], Tree]]:
    def listed(tree: Tree) -> tuple[list[Parse], Tree]:
        with suppress(NoParse):
            if len(words := tree.words()) <= MAX_LENGTH:
                return parser.listed(words, LIST_LENGTH), tree
        return [], tree

    return ordered_map(listed, trees, jobs)


def _report(model: Model, dev: Sequence[Tree], lists: Lists, jobs: int) -> str:
    reranker, chosen = Reranker(model), []
    for parses, tree in _listed(BaseParser(model.base), dev, jobs):
        lists.add(parses, tree)
        chosen.append(reranker.reranked(parses)[0].tree if parses else lists.firsts[-1])
    own, base, oracle = (evaluate(dev, trees).f1 for trees in (chosen, lists.firsts, lists.oracles))
    return f"F1 {own:.2f}; the base has {base:.2f}, and the best trees of its lists {oracle:.2f}"
