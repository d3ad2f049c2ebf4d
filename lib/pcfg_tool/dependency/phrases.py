"""A tree as head finding sees it: nodes that know their category, their parent and their head."""

import re
from collections.abc import Sequence
from functools import lru_cache

from pcfg_tool.dependency import english
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import without_morphology
from pcfg_tool.trees.sentences import EMPTY_TAG


class Phrase:
    """A phrase or a tagged word. `head` is its head child and `anchor` its head word.

    A rule may ask for anything here but `word` and `index`: see `steps`.
    """

    before: "Phrase | None" = None  # the sisters beside it
    after: "Phrase | None" = None
    traits: frozenset[str] = frozenset()  # what one rule has found out for another
    # Of a word:
    governor: "Phrase | None" = None
    dependents: Sequence["Phrase"] = ()
    relation, upos, xpos = "root", "X", "_"

    def __init__(self, label: str, parent: "Phrase | None", word: str = "") -> None:
        self.category, self.functions = split_label(label)
        self.parent = parent
        self.word, self.is_word = word, bool(word)
        self.children: list[Phrase] = []
        self.head = self.anchor = self
        self.index = -1

    @property
    def keyword(self) -> str:
        """The head word, if a list in `english` has it; else ''."""
        return english.keyword(self.anchor.word)

    @property
    def tag(self) -> str:
        """The head word's tag."""
        return self.anchor.category

    def precedes(self, other: "Phrase") -> bool:
        """Whether its head word stands before the other's."""
        return self.anchor.index < other.anchor.index

    def take_head(self, child: "Phrase") -> None:
        """Make a child the head, which must be the last thing that a rule does."""
        self.head, self.anchor = child, child.anchor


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
            phrase.xpos = without_morphology(node.label)
        else:
            phrase = Phrase(node.label, parent)
            waiting += [(child, phrase) for child in reversed(node.children)]
        if phrase.word and phrase.category != EMPTY_TAG:
            phrase.index, spoken = spoken, spoken + 1
        found.append((node, phrase))
    for _, phrase in reversed(found):
        phrase.children.reverse()
        if phrase.parent and (phrase.children or phrase.index >= 0):
            if sisters := phrase.parent.children:
                phrase.after, sisters[-1].before = sisters[-1], phrase
            sisters.append(phrase)
    return found
