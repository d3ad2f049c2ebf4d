"""A treebank as arrays of numbers, with the unsplit grammar that it gives."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.latent import spelling
from pcfg_tool.grammar.latent.model import NONE
from pcfg_tool.training.gold import cleaned
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import binarise, original_label

Array = NDArray[Any]

TOP, PHRASE, INNER, GLUE, TAG = range(5)  # the kinds of symbol, in the order of their numbers
GLUE_WEIGHT = 1e-9  # so that glue wins only where the real rules have nothing to offer
LEAST_CLASS = 3  # a class of words needs this many members under a tag
MOST_TAGS = 65_535
MOST_WORDS = 1_000  # in a tree, whose spans the networks all look at

_Symbol = tuple[int, str]
_Rule = tuple[int, int, int, tuple[str, ...]]  # parent, left, right, and the labels in between


class Level(NamedTuple):
    """The classes of one width among a tag's words."""

    entries: Array
    members: Array  # words, class by class
    firsts: Array  # where each class starts among the members
    sizes: Array  # as a column


class TagWords(NamedTuple):
    """The part of the lexicon under one tag."""

    entries: list[str]  # folded words, then classes of them
    counts: Array  # for each word
    classes: list[Level]  # from the widest on


class _Walk:
    """Numbers symbols, rules and words as they are first met."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self.symbols: dict[_Symbol, int] = {(TOP, ""): 0, (GLUE, ""): 1}
        self.rules: dict[_Rule, int] = {}
        self.words: dict[str, int] = {}
        self.nodes = array("i")  # four numbers each
        self.roots: Counter[str] = Counter()
        for tree in binarise(cleaned(trees), horizontal=0):
            self.roots[tree.label] += 1
            self._add(Tree("", [tree]), TOP)

    def _add(self, tree: Any, kind: int = PHRASE) -> int:
        """Add a subtree's nodes, children first, and return the number of its top one."""
        symbols, nodes = self.symbols, self.nodes
        if tree.is_preterminal:
            tag = symbols.setdefault((TAG, tree.label), len(symbols))
            nodes.extend(
                (tag, NONE, NONE, self.words.setdefault(tree.children[0], len(self.words)))
            )
            return len(nodes) // 4 - 1
        left, below, chain = NONE, tree.children[-1], []
        if len(tree.children) == 2:
            left = self._add(tree.children[0])
        while left == NONE and len(below.children) == 1 and not below.is_preterminal:
            chain.append(below.label)
            below = below.children[0]
        right = self._add(below)
        kind = INNER if original_label(tree.label) is None else kind
        parent = symbols.setdefault((kind, tree.label), len(symbols))
        rule = (parent, NONE if left == NONE else nodes[4 * left], nodes[4 * right], tuple(chain))
        nodes.extend((parent, left, right, self.rules.setdefault(rule, len(self.rules))))
        return len(nodes) // 4 - 1


class Treebank:
    """Cleaned and binarised trees. A node is its symbol, its children, and its rule or entry."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        walk = _Walk(trees)
        if not walk.nodes:
            raise InputError("there were no trees to train on")
        symbols = sorted(walk.symbols)
        self.labels = [label if kind in (PHRASE, TAG) else "" for kind, label in symbols]
        self.first_tag = symbols.index((GLUE, "")) + 1
        if len(symbols) - self.first_tag > MOST_TAGS:
            raise InputError(f"a model may have at most {MOST_TAGS:,} tags")
        numbers = np.append(np.argsort([walk.symbols[symbol] for symbol in symbols]), NONE)
        self.nodes = np.frombuffer(walk.nodes, np.int32).reshape(-1, 4)
        self.nodes[:, 0] = numbers[self.nodes[:, 0]]
        self.symbol_counts = np.bincount(self.nodes[:, 0], minlength=len(symbols))
        self.tree_starts = np.append(0, np.flatnonzero(self.nodes[:, 0] == 0) + 1)
        is_word = self.nodes[:, 2] == NONE
        self.vocabulary = list(walk.words)
        self.tokens, self.token_tags = (
            self.nodes[is_word, 3],
            self.nodes[is_word, 0] - self.first_tag,
        )
        self.lengths = np.add.reduceat(is_word.astype(int), self.tree_starts[:-1])
        self.nodes[is_word, 3] = self._make_lexicon()
        new = numbers.tolist()
        rules = [
            (new[parent], new[left], new[right], chain) for parent, left, right, chain in walk.rules
        ]
        self.root = walk.roots.most_common(1)[0][0]
        self.nodes[~is_word, 3] = self._make_rules(rules, self.nodes[~is_word, 3])

    def sentences(self) -> Iterator[list[str]]:
        """Each tree's words."""
        for end, length in zip(np.cumsum(self.lengths), self.lengths):
            yield [self.vocabulary[word] for word in self.tokens[end - length : end]]

    def marks(self) -> list[str]:
        """The treebank's spellings of punctuation, and its words with an apostrophe."""
        least = max(min(len(self.tokens) // 2_000, 3), len(self.tokens) // 100_000)  # not strays
        return [
            word
            for word, count in zip(self.vocabulary, np.bincount(self.tokens).tolist())
            if count >= least and (not word[:1].isalnum() or "'" in word or "’" in word)
        ]

    def _make_rules(self, rules: list[_Rule], uses: Array) -> Array:
        """Sort the rules by parent, with the glue among them; return the uses' new numbers."""
        counts = dict(zip(rules, np.bincount(uses).tolist()))
        weights = self._glue() | {r: n / self.symbol_counts[r[0]] for r, n in counts.items()}
        numbers = {rule: number for number, rule in enumerate(sorted(weights))}
        self.rules = np.array([rule[:3] for rule in numbers], np.int32)
        self.chains = {number: list(rule[3]) for rule, number in numbers.items() if rule[3]}
        self.weights = np.array([weights[rule] for rule in numbers], np.float32)
        self.rule_counts = np.array([counts.get(rule, 0) for rule in numbers], np.float32)
        return np.array([numbers[rule] for rule in rules])[uses]

    def _glue(self) -> dict[_Rule, float]:
        """Make rules that join any phrases and tags under a root, so every sentence has a tree."""
        glue, root = self.first_tag - 1, self.root
        rules: dict[_Rule, float] = {(0, NONE, glue, (root,)): GLUE_WEIGHT}
        for symbol, label in enumerate(self.labels):
            if label and (label != root or symbol > glue):
                share = self.symbol_counts[symbol] / len(self.nodes)
                rules[glue, symbol, glue, ()] = rules[glue, NONE, symbol, ()] = share
            if symbol > glue:
                rules[0, NONE, symbol, (root,)] = GLUE_WEIGHT
        return rules

    def _make_lexicon(self) -> Array:
        """Gather the folded words under each tag; return each token's entry."""
        folded = [spelling.folded(word) for word in self.vocabulary]
        forms = sorted(set(folded))
        numbers = {form: number for number, form in enumerate(forms)}
        token_forms = np.array([numbers[form] for form in folded])[self.tokens]
        entries = np.zeros(len(self.tokens), np.int32)
        self.lexicon = []
        for tag in range(len(self.labels) - self.first_tag):
            here = self.token_tags == tag
            used, entries[here], counts = np.unique(
                token_forms[here], return_inverse=True, return_counts=True
            )
            self.lexicon.append(_tag_words([forms[form] for form in used], counts))
        return entries


def _tag_words(forms: list[str], counts: Array) -> TagWords:
    entries, levels = list(forms), []
    for names in zip(*(spelling.classes(form)[::-1] for form in forms)):
        members = defaultdict(list)
        for word, name in enumerate(names):
            members[name].append(word)
        least = min(LEAST_CLASS, len(forms))
        if kept := {name: words for name, words in members.items() if len(words) >= least}:
            sizes = np.array([len(words) for words in kept.values()])
            numbers = len(entries) + np.arange(len(kept))
            words, column = np.concatenate(list(kept.values())), sizes[:, None].astype(np.float32)
            levels.append(Level(numbers, words, np.cumsum(sizes) - sizes, column))
            entries += kept
    return TagWords(entries, counts.astype(np.float32), levels)
