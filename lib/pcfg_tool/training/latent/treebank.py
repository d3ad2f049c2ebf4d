"""A treebank as shards of numbers, with the unsplit grammar that it gives."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import compress
from typing import NamedTuple

import numpy as np

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.latent.substates import NONE
from pcfg_tool.neural.arrays import Array
from pcfg_tool.neural.heads.targets_kernel import GLUE, INNER, TOP, binary_spans
from pcfg_tool.text import spelling
from pcfg_tool.training.shards import Numbers, Shards, counted
from pcfg_tool.trees import Tree

GLUE_WEIGHT = 1e-9  # so that glue wins only where the real rules have nothing to offer
LEAST_CLASS = 3  # a class of words needs this many members under a tag
MOST_TAGS = 65_535
SHARD = 450_000  # nodes

Rule = tuple[int, int, int, tuple[str, ...]]  # parent, left, right, and the labels in between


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


def place(name: str) -> tuple[int, str]:
    """What phrases are sorted by: the top one, those that trees show, inner ones, then glue."""
    if name.startswith(INNER):
        return 2, f"{name}|"  # in the order of the labels that `binarise` gives them
    return {TOP: 0, GLUE: 3}.get(name, 1), name


class Treebank:
    """Cleaned trees, binarised. A node is its symbol, its children, and its rule or entry."""

    def __init__(self, trees: Iterable[Tree]) -> None:
        self.shards = Shards()  # each has one array of nodes, children before their parents
        # Until all trees are read, numbers are given as symbols, rules and words are first met.
        self._symbols, self._sources = Numbers({(False, TOP): 0, (False, GLUE): 1}), Numbers()
        self._uses = np.zeros(0, np.int64)  # of each source: a rule, or a tag with a word
        roots, nodes = Counter[str](), array("i")
        for tree in trees:
            if len(nodes) >= 4 * SHARD:
                nodes = self._put_away(nodes)
            roots[self._add(tree, nodes)] += 1
        if not roots:
            raise InputError("there were no trees to train on")
        self._put_away(nodes)
        self.root = roots.most_common(1)[0][0]
        self._renumber()

    def _add(self, tree: Tree, nodes: "array[int]") -> str:
        """Add a tree's nodes, and return the label at its top."""
        symbols, sources, words = self._symbols, self._sources, tree.words()
        finished: list[int] = []
        for start, end, label, above in binary_spans(tree):
            if end == start + 1:
                symbol = symbols[True, label]
                nodes.extend((symbol, NONE, NONE, sources[symbol, words[start]]))
            else:
                symbol, right, left = symbols[False, label], finished.pop(), finished.pop()
                rule = symbol, nodes[4 * left], nodes[4 * right], ()
                nodes.extend((symbol, left, right, sources[rule]))
            if above:
                parent, below = symbols[False, above[0]], len(nodes) // 4 - 1
                nodes.extend((parent, NONE, below, sources[parent, NONE, symbol, above[1:]]))
            finished.append(len(nodes) // 4 - 1)
        return (*above, label)[1]

    def _put_away(self, nodes: "array[int]") -> "array[int]":
        self.shards.append([table := np.frombuffer(nodes, np.int32).reshape(-1, 4)])
        self._uses = counted(self._uses, table[:, 3], len(self._sources))
        return array("i")

    def _renumber(self) -> None:
        """Sort the symbols, the rules and the lexicon, and bring the shards into line."""
        order = sorted(self._symbols, key=lambda symbol: (symbol[0], place(symbol[1])))
        self.names: list[str] = [name for _, name in order]  # as the networks' heads have them
        self.labels = ["" if name.startswith(" ") else name for name in self.names]
        self.first_tag = self.names.index(GLUE) + 1
        if len(order) - self.first_tag > MOST_TAGS:
            raise InputError(f"a model may have at most {MOST_TAGS:,} tags")
        new = np.append(np.argsort([self._symbols[symbol] for symbol in order]), NONE)
        symbols, keys = new.tolist(), list(self._sources)
        self.symbol_counts = np.bincount([symbols[key[0]] for key in keys], self._uses, len(order))
        is_word = np.array([len(key) == 2 for key in keys])
        words = [(symbols[key[0]], key[1]) for key in keys if len(key) == 2]
        rules = [(symbols[a], symbols[b], symbols[c], d) for a, b, c, d in compress(keys, ~is_word)]
        sources = np.zeros(len(keys), np.int32)
        sources[is_word] = self._make_lexicon(words, self._uses[is_word])
        sources[~is_word] = self._make_rules(rules, self._uses[~is_word])
        for number, (nodes,) in enumerate(self.shards):
            nodes[:, 0], nodes[:, 3] = new[nodes[:, 0]], sources[nodes[:, 3]]
            self.shards[number] = [nodes]
        del self._symbols, self._sources, self._uses

    def _make_rules(self, rules: list[Rule], uses: Array) -> list[int]:
        """Sort the rules by parent, with the glue among them; return their new numbers."""
        counts = dict(zip(rules, uses.tolist()))
        weights = self._glue() | {r: n / self.symbol_counts[r[0]] for r, n in counts.items()}
        numbers = {rule: number for number, rule in enumerate(sorted(weights))}
        self.rules = np.array([rule[:3] for rule in numbers], np.int32)
        self.chains = {number: list(rule[3]) for rule, number in numbers.items() if rule[3]}
        self.weights = np.array([weights[rule] for rule in numbers], np.float32)
        self.rule_counts = np.array([counts.get(rule, 0) for rule in numbers], np.float32)
        return [numbers[rule] for rule in rules]

    def _glue(self) -> dict[Rule, float]:
        """Make rules that join any phrases and tags under a root, so every sentence has a tree."""
        glue, root = self.first_tag - 1, self.root
        rules: dict[Rule, float] = {(0, NONE, glue, (root,)): GLUE_WEIGHT}
        for symbol, label in enumerate(self.labels):
            if label and (label != root or symbol > glue):
                share = self.symbol_counts[symbol] / self.symbol_counts.sum()
                rules[glue, symbol, glue, ()] = rules[glue, NONE, symbol, ()] = share
            if symbol > glue:
                rules[0, NONE, symbol, (root,)] = GLUE_WEIGHT
        return rules

    def _make_lexicon(self, words: list[tuple[int, str]], uses: Array) -> list[int]:
        """Gather the folded words under each tag; return each tagged word's entry."""
        folded = [(tag - self.first_tag, spelling.folded(word)) for tag, word in words]
        counts = [Counter[str]() for _ in self.labels[self.first_tag :]]
        for (tag, form), times in zip(folded, uses.tolist()):
            counts[tag][form] += times
        entries = [{form: at for at, form in enumerate(sorted(own))} for own in counts]
        self.lexicon = [
            _tag_words(list(forms), np.array([own[form] for form in forms]))
            for forms, own in zip(entries, counts)
        ]
        return [entries[tag][form] for tag, form in folded]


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
