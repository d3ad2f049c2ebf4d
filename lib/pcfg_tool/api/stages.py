"""The stages from text or trees to trees and grammars."""

from collections.abc import Iterable, Iterator

from pcfg_tool.api.arguments import Path, all_trees, several
from pcfg_tool.files.source import Source
from pcfg_tool.grammar import counts
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.trees import Tree, unary
from pcfg_tool.trees import binarise as binarising
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.brackets_kernel import parse_tree
from pcfg_tool.trees.clean import clean
from pcfg_tool.trees.formats import checked_format
from pcfg_tool.trees.stages import rewritten
from pcfg_tool.trees.unknown import plain_unk, replace_rare, signature


def read_trees(
    path: Path,
    *,
    encoding: str | None = None,
    drop_empty: bool = False,
    strip_functions: bool = False,
    format: str | None = None,
) -> Iterator[Tree]:
    """The trees of a file in any format, as `pcfg_tool read` gives them. `format` is its --from."""
    source = Source(path, encoding, format=None if format is None else checked_format(format))
    return clean(TreeReader(source), empty=drop_empty, functions=strip_functions)


def binarise(
    trees: Iterable[Tree],
    horizontal: int = 999,
    vertical: int = 1,
    *,
    split: bool = True,
    collapse: bool = False,
) -> Iterator[Tree]:
    """Remember `horizontal` children in a new node, and `vertical` - 1 ancestors in a phrase.

    With `collapse`, each chain of unary nodes first becomes one node, such as S+VP.
    """
    given = rewritten(all_trees(trees), unary.collapsed if collapse else None)
    return binarising.binarise(given, horizontal, vertical, split=split)


def debinarise(trees: Iterable[Tree], *, collapse: bool = False) -> Iterator[Tree]:
    """The trees as they were before any binarising; with `collapse`, S+VP is parted too."""
    plain = binarising.debinarise(all_trees(trees))
    return rewritten(plain, unary.expanded if collapse else None)


def unk(trees: Iterable[Tree], threshold: int) -> Iterator[Tree]:
    """With UNK for each word that occurs at most `threshold` times."""
    return map(parse_tree, replace_rare(several(trees), threshold, plain_unk))


def smooth(trees: Iterable[Tree], threshold: int) -> Iterator[Tree]:
    """With its signature for each word that occurs at most `threshold` times."""
    return map(parse_tree, replace_rare(several(trees), threshold, signature))


def induce(trees: Iterable[Tree]) -> Grammar:
    """The grammar of a treebank, by relative frequency."""
    return counts.induce(all_trees(trees))
