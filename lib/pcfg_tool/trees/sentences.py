"""Sentences: their words as a tree spells them, and the stand-in for a missing parse."""

import re
from collections.abc import Iterable

from pcfg_tool.trees import Tree

EMPTY_TAG = "-NONE-"
NO_WORDS = (Tree(EMPTY_TAG, ["*"]),)  # the children that an empty rule gives


def escape(word: str) -> str:
    """A word that can stand in a tree: brackets become -LRB- and -RRB-."""
    return word.replace("(", "-LRB-").replace(")", "-RRB-")


def unescape(word: str) -> str:
    """The reverse of `escape`."""
    return word.replace("-LRB-", "(").replace("-RRB-", ")")


def noparse(words: Iterable[str]) -> Tree:
    """`(NOPARSE the sentence as given)`."""
    return Tree("NOPARSE", map(escape, words))


def sentence(tree: Tree) -> list[str]:
    """A tree's words, without the empty elements that nobody spoke."""
    return [word for word, tag in tree.tagged() if tag != EMPTY_TAG]


def looks_like_tree(line: str) -> bool:
    """Whether a line that should be a sentence is a bracketed tree, or the start of one."""
    return bool(re.match(r"\s*\((\s*\(|[^\s()]+\s+\()[^\s()]+\s", line)) and (
        "))" in line or ") )" in line or line.count("(") > line.count(")")
    )
