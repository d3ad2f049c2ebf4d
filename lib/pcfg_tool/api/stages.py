"""The stages that take paths, or give text, in the form that programs want."""

import os
from collections.abc import Iterable, Iterator

from pcfg_tool.files.source import Source
from pcfg_tool.grammar.formats.course_files import save_grammar
from pcfg_tool.grammar.rules import Grammar
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader, read_tree
from pcfg_tool.trees.clean import clean
from pcfg_tool.trees.unknown import plain_unk, replace_rare, signature

Path = str | os.PathLike[str]


def read_trees(
    path: Path,
    *,
    encoding: str | None = None,
    drop_empty: bool = False,
    strip_functions: bool = False,
) -> Iterator[Tree]:
    """The trees of a file, however they are laid out, as `pcfg_tool read` gives them."""
    return clean(TreeReader(Source(path, encoding)), empty=drop_empty, functions=strip_functions)


def unk(trees: Iterable[Tree], threshold: int) -> Iterator[Tree]:
    """With UNK for each word that occurs at most `threshold` times."""
    return map(read_tree, replace_rare(trees, threshold, plain_unk))


def smooth(trees: Iterable[Tree], threshold: int) -> Iterator[Tree]:
    """With its signature for each word that occurs at most `threshold` times."""
    return map(read_tree, replace_rare(trees, threshold, signature))


def save(grammar: Grammar, stem: Path) -> None:
    """Write STEM.rules, STEM.lexicon and STEM.words, all or none."""
    save_grammar(grammar, os.fspath(stem))
