"""Take trees apart into short clauses and phrases, from which new sentences are put together."""

from collections import defaultdict
from collections.abc import Iterable
from random import Random
from typing import NamedTuple

from english.repairs import kind
from english.variants import without_capital
from pcfg_tool import Tree

MOST_WORDS = 12  # in a clause
FINITE = frozenset({"VBD", "VBZ", "VBP", "MD"})
BE = frozenset({"am", "are", "is", "was", "were"})
AUXILIARIES = BE | {"have", "has", "had", "do", "does", "did"}
_NO_SUBJECTS = {"EX", "WDT", "WP"}


class Clause(NamedTuple):
    """A subject and its finite verb phrase, with no punctuation."""

    subject: Tree
    predicate: Tree

    @property
    def verb(self) -> Tree:
        """The finite verb, with its tag."""
        return self.predicate[0]

    @property
    def rest(self) -> tuple[Tree, ...]:
        """What follows the verb."""
        return self.predicate.children[1:]

    def tree(self, label: str = "S") -> Tree:
        """Both parts under one node."""
        return Tree(label, self)


class Parts:
    """Draws parts at random. `phrases` are by their whole labels, as NP-TMP."""

    def __init__(self, trees: Iterable[Tree], random: Random) -> None:
        self.random = random
        found: dict[str, dict[Tree, None]] = defaultdict(dict)
        for tree in trees:
            for node in without_capital(tree)[0].nodes():
                if node.is_preterminal:
                    continue
                if node.label == "S" and node[-1].label == "." and len(node) > 1:
                    node = Tree("S", node.children[:-1])
                words = node.words()
                if len(words) <= MOST_WORDS and all(map(_is_plain, words)):
                    found[node.label][node] = None
        self._phrases = {label: list(nodes) for label, nodes in found.items()}
        self.clauses = [Clause(*node) for node in self._phrases["S"] if _is_simple(node)]
        self.transitive = [
            clause
            for clause in self.clauses
            if [own.label for own in clause.rest] == ["NP"] and clause.verb[0] not in AUXILIARIES
        ]
        self.copular = [
            clause
            for clause in self.clauses
            if clause.verb[0] in BE and len(clause.rest) == 1 and "PRD" in clause.rest[0].label
        ]

    def clause(self) -> Clause:
        """Any simple clause."""
        return self.random.choice(self.clauses)

    def phrase(self, label: str, most: int = 6, least: int = 1) -> Tree:
        """A phrase of about so many words, and no bare pronoun."""
        for _ in range(50):
            node = self.random.choice(self._phrases[label])
            is_whole = node[-1].label != "POS" and node[0].label not in ("PRP", *_NO_SUBJECTS)
            if is_whole and least <= len(node.words()) <= most:
                break
        return node

    def word(self, tag: str, words: str) -> Tree:
        """One of some words, under a tag."""
        return Tree(tag, [self.random.choice(words.split())])

    def chance(self, share: float) -> bool:
        """True in this share of the calls."""
        return self.random.random() < share


def _is_plain(word: str) -> bool:
    return word.replace("'", "").isalnum() and word.isascii()


def _is_simple(node: Tree) -> bool:
    if [child.label for child in node.children] != ["NP-SBJ", "VP"]:
        return False
    verb = node[1][0]
    is_finite = verb.label in FINITE and verb[0].isalpha() and verb[0] not in ("ca", "wo")
    is_joined = any(kind(child) == "CC" for child in node[1].children)
    return is_finite and not is_joined and node[0][0].label not in _NO_SUBJECTS
