"""Trees to and from NLTK's. NLTK is needed for these two functions alone."""

import importlib
from typing import Any

from pcfg_tool.api.arguments import one
from pcfg_tool.files.source import tokens
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import NO_WORDS, escape


def to_nltk(tree: Tree) -> Any:
    """Convert a tree to an `nltk.Tree`."""
    children = [child if isinstance(child, str) else to_nltk(child) for child in one(tree)]
    return importlib.import_module("nltk").Tree(tree.label, children)


def from_nltk(tree: Any) -> Tree:
    """Convert NLTK's tree, spelled so that it reads back. A (word, tag) leaf becomes a node."""
    if isinstance(tree, tuple):
        return Tree(_atom(tree[1]), [_atom(tree[0])])
    children = [from_nltk(c) if isinstance(c, (list, tuple)) else _atom(c) for c in tree]
    return Tree(_atom(tree.label()) or "ROOT", children or NO_WORDS)


def _atom(text: object) -> str:
    return "_".join(tokens(escape(str(text))))
