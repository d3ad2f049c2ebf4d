"""Train the parser whose lists are reranked."""

from collections import Counter
from collections.abc import Sequence

from pcfg_tool.grammar.counts import induce
from pcfg_tool.grammar.formats.compiled import compiled_bytes
from pcfg_tool.grammar.transform.tabulate import tabulate
from pcfg_tool.parsers.reranker.model import Base
from pcfg_tool.training import gold, run
from pcfg_tool.training.options import Monitor, TrainOptions
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import binarise
from pcfg_tool.trees.brackets import read_tree
from pcfg_tool.trees.unknown import replace_rare, signature

# With more folds a list is more like one of the final parser, but each fold costs a training.
FOLDS = {"lexicalised": 8, "latent": 4, "pcfg": 8}


class Silent(Monitor):
    """For the folds, whose warnings the final base gives again."""

    def warn(self, message: str) -> None:
        """Nothing is shown."""


def trained_base(trees: Sequence[Tree], options: TrainOptions, monitor: Monitor) -> Base:
    """The parser of the kind that `options.kind` names."""
    if options.kind != "pcfg":
        return Base(options.kind, memoryview(run.train(trees, options, monitor)))
    binarised = list(binarise(gold.cleaned(trees), horizontal=2, vertical=2))
    grammar = induce(map(read_tree, replace_rare(binarised, 1, signature)))
    ((start, _),) = Counter(tree.label for tree in binarised).most_common(1)
    return Base(options.kind, memoryview(compiled_bytes(tabulate(grammar))), start)
