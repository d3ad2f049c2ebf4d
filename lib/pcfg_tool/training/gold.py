"""Gold trees as every kind of model learns them and is scored on them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from pcfg_tool.parsers.base import MAX_LENGTH, NoParse, Parser
from pcfg_tool.parsers.threads import ordered_map
from pcfg_tool.report.scoring import evaluate
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import debinarise
from pcfg_tool.trees.clean import clean
from pcfg_tool.trees.sentences import EMPTY_TAG, noparse


def cleaned(trees: Iterable[Tree], keeps_functions: bool = False) -> Iterator[Tree]:
    """The trees as a model learns and prints them, or still with their function tags."""
    for tree in debinarise(trees):
        tags = [node.label for node in tree.nodes() if node.is_preterminal]
        if keeps_functions and len(tags) == len(tree.words()) > 0 and EMPTY_TAG not in tags:
            yield tree
        else:
            yield from clean([tree], empty=True, functions=not keeps_functions, wrap=True)


def f1(parser: Parser, trees: Sequence[Tree], threads: int) -> float:
    """How well a parser finds some trees again."""

    def parse(gold: Tree) -> Tree:
        words = gold.words()
        with suppress(NoParse):
            if len(words) <= MAX_LENGTH:
                return next(parser.parses(words)).tree
        return noparse(words)

    return evaluate(trees, ordered_map(parse, trees, threads)).f1
