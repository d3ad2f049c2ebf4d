"""Take out of a raw treebank's trees what a grammar should not learn."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import EMPTY_TAG

ROOT_LABELS = frozenset({"ROOT", "TOP", "VROOT", "S1"})


@lru_cache(maxsize=4096)
def bare_label(label: str) -> str:
    """NP-SBJ-1 and NP=2 give NP; -LRB- and -NONE- stay."""
    return label if label.startswith(("-", "=")) else re.split("[-=]", label, maxsplit=1)[0]


def strip_functions(tree: Tree) -> Tree:
    """Without the function tags and indices of its phrases. Part-of-speech tags stay whole."""
    if tree.is_preterminal:
        return tree
    children = [c if isinstance(c, str) else strip_functions(c) for c in tree.children]
    return Tree(bare_label(tree.label), children)


def drop_empty(tree: Tree) -> Tree | None:
    """Without its empty elements and the phrases that held nothing else; None if that is all."""
    if tree.label == EMPTY_TAG:
        return None
    if tree.is_preterminal:
        return tree
    children = [c if isinstance(c, str) else drop_empty(c) for c in tree.children]
    kept = [child for child in children if child is not None]
    return Tree(tree.label, kept) if kept else None


def wrap_words(tree: Tree) -> Tree:
    """With a tag of its own, `'word'`, over each word that has a sibling."""
    if tree.is_preterminal:
        return tree
    children = [Tree(f"'{c}'", [c]) if isinstance(c, str) else wrap_words(c) for c in tree.children]
    return Tree(tree.label, children)


def clean(
    trees: Iterable[Tree], *, empty: bool = False, functions: bool = False, wrap: bool = False
) -> Iterator[Tree]:
    """Apply the chosen clean-ups. A tree with no word left is dropped; NOPARSE passes."""
    for tree in trees:
        if tree.is_noparse:
            yield tree
        elif kept := (drop_empty(tree) if empty else tree):
            kept = strip_functions(kept) if functions else kept
            yield wrap_words(kept) if wrap else kept
