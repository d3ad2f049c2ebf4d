"""Sentences: their words as a tree spells them, and the stand-in for a missing parse."""

import re
from collections.abc import Iterable

from pcfg_tool.trees import Tree

EMPTY_TAG = "-NONE-"
NO_WORDS = (Tree(EMPTY_TAG, ["*"]),)  # the children that an empty rule gives
# Keeps a blank line's place among trees. As NOPARSE, it passes every stage untouched.
BLANK = Tree("NOPARSE", ())
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}
_OPENING = 2000  # characters that show whether a line is a tree


def escape(word: str) -> str:
    """A word that can stand in a tree: brackets become -LRB- and -RRB-."""
    return word.replace("(", "-LRB-").replace(")", "-RRB-")


def atom(text: str) -> str:
    """A label or word for any text: brackets are escaped, and spaces become `_`."""
    return "_".join(escape(text).split()) or "_"


def unescape(word: str) -> str:
    """The reverse of `escape`."""
    return word.replace("-LRB-", "(").replace("-RRB-", ")")


def as_written(word: str) -> str:
    """A word for people to read: -LRB- and the Penn Treebank's other names for brackets undone."""
    if "B-" in word:
        for name, bracket in _BRACKETS.items():
            word = word.replace(name, bracket)
    return word


def label_as_written(label: str) -> str:
    """A label for people to read: `S(sleeps)`. The tag -LRB- stays, in a binarised label too."""
    if "-LRB-" not in label or "|<" in label or "^<" in label:
        return label
    written = unescape(label)
    return written if re.fullmatch(r"[^)]*\(.*\)[^(]*", written) else label


def noparse(words: Iterable[str]) -> Tree:
    """`(NOPARSE the sentence as given)`."""
    return Tree("NOPARSE", map(escape, words))


def sentence(tree: Tree) -> list[str]:
    """A tree's words, without the empty elements that nobody spoke."""
    return [word for word, tag in tree.tagged() if tag != EMPTY_TAG]


def looks_like_tree(line: str) -> bool:
    """Whether a line that should be a sentence is a bracketed tree, or the start of one."""
    line = line[:_OPENING]
    found = re.match(r"\s*\(\s*(?:([^\s()]+)\s+)?\(([^\s()]+)\s", line)
    if not found or not ("))" in line or ") )" in line or line.count("(") > line.count(")")):
        return False
    # An aside such as `(Laughter (off camera))` has a tree's shape, but not its labels.
    top, first = (re.split(r"[-=^|\[]", label or "")[0] for label in found.groups())
    if re.fullmatch("ROOT|TOP|VROOT|S1?|[A-Z]P", top):
        return True
    if all(len(label) <= 5 and label == label.upper() for label in (top, first)):
        return True
    has_loose_words = re.search(r"\)\s*[^\s()]|[^\s()]\s+[^\s()]+\s+[^\s)]", line)
    return line.count("(") > 2 and not has_loose_words
