"""A tree as head finding sees it: nodes that know their category, their parent and their head."""

import re
from functools import lru_cache

from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import without_morphology
from pcfg_tool.trees.sentences import EMPTY_TAG


class Phrase:
    """A phrase or a tagged word. `head` is its head child and `anchor` its head word."""

    __slots__ = ("anchor", "category", "children", "functions", "head", "index", "parent", "word")

    def __init__(self, label: str, parent: "Phrase | None", word: str = "") -> None:
        self.category, self.functions = split_label(label)
        self.parent = parent
        self.word = word
        self.children: list[Phrase] = []
        self.head = self.anchor = self
        self.index = -1

    @property
    def lower(self) -> str:
        """The head word as word lists spell it."""
        return self.anchor.word.lower().replace("’", "'")

    @property
    def tag(self) -> str:
        """The head word's tag."""
        return self.anchor.category


@lru_cache(maxsize=4096)
def split_label(label: str) -> tuple[str, frozenset[str]]:
    """NP-SBJ-1 gives NP and its function tags; binarising's marks are left out."""
    label = without_morphology(label)
    if label.startswith(("-", "=")):
        return label, frozenset()
    category, *functions = re.split("[-=]", re.split(r"(?<=.)[|^]<", label, maxsplit=1)[0])
    return category, frozenset(functions)


def phrases(tree: Tree) -> list[tuple[Tree | str, Phrase]]:
    """Each node with its Phrase, parents first and from left to right.

    Spoken words get an `index` from 0. What holds none is left out of its parent's children.
    """
    found: list[tuple[Tree | str, Phrase]] = []
    waiting: list[tuple[Tree | str, Phrase | None]] = [(tree, None)]
    spoken = 0
    while waiting:
        node, parent = waiting.pop()
        if isinstance(node, str):
            phrase = Phrase("", parent, node)
        elif node.is_preterminal:
            phrase = Phrase(node.label, parent, str(node.children[0]))
        else:
            phrase = Phrase(node.label, parent)
            waiting += [(child, phrase) for child in reversed(node.children)]
        if phrase.word and phrase.category != EMPTY_TAG:
            phrase.index, spoken = spoken, spoken + 1
        found.append((node, phrase))
    for _, phrase in reversed(found):
        phrase.children.reverse()
        if phrase.parent and (phrase.children or phrase.index >= 0):
            phrase.parent.children.append(phrase)
    return found
