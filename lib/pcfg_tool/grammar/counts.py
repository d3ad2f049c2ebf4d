"""Count a treebank's rules, and turn the counts into relative frequencies."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.counts_kernel import Tally
from pcfg_tool.grammar.rules import Entry, Grammar, Rule
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import composed
from pcfg_tool.trees.flat_kernel import FlatTree, flattened


class Counts(NamedTuple):
    """How often each rule and each (tag, word) occurs."""

    rules: dict[Rule, int]
    lexicon: dict[Entry, int]

    def words(self) -> Counter[str]:
        """How often each word occurs."""
        totals: Counter[str] = Counter()
        for (_, word), times in self.lexicon.items():
            totals[word] += times
        return totals

    def with_composed_labels(self) -> "Counts":
        """With one label for those that differ only in how their accents are written."""
        labels = {parent for parent, _ in [*self.rules, *self.lexicon]}
        labels.update(str(child) for _, children in self.rules for child in children)
        if all(map(str.isascii, labels)):
            return self
        rules: Counter[Rule] = Counter()
        lexicon: Counter[Entry] = Counter()
        for (parent, children), times in self.rules.items():
            rules[composed(parent), tuple(composed(str(child)) for child in children)] += times
        for (tag, word), times in self.lexicon.items():
            lexicon[composed(tag), word] += times
        return Counts(dict(rules), dict(lexicon))


def count(trees: Iterable[Tree]) -> Counts:
    """The counts of all trees but NOPARSE."""
    return count_runs([((flattened(tree) for tree in trees if not tree.is_noparse), 1)])


def count_runs(runs: Iterable[tuple[Iterable[FlatTree], int]]) -> Counts:
    """The counts of runs of trees. Each run comes with how many times its trees occur."""
    tally = Tally()
    for trees, times in runs:
        if times and (mixed := tally.add(trees, times)):
            label, word = mixed
            raise InputError(
                f"the word {word!r} under {label} has a sibling, so its rule fits neither "
                "the rules file (labels only) nor the lexicon (one word); "
                "`pcfg_tool read --wrap-words` gives such words a tag"
            )
    return Counts(tally.rules(), tally.lexicon()).with_composed_labels()


def normalise(counts: Counts) -> Grammar:
    """Each rule's share of its parent's total, phrasal and lexical rules together."""
    if not any(counts.rules.values()) and not any(counts.lexicon.values()):
        raise InputError("there were no trees in the input, so there is no grammar to write")
    totals: Counter[str] = Counter()
    for (parent, _), times in [*counts.rules.items(), *counts.lexicon.items()]:
        totals[parent] += times
    return Grammar(
        {rule: times / totals[rule[0]] for rule, times in sorted(counts.rules.items()) if times},
        {pair: times / totals[pair[0]] for pair, times in sorted(counts.lexicon.items()) if times},
    )


def induce(trees: Iterable[Tree]) -> Grammar:
    """The grammar of a treebank, by relative frequency."""
    return normalise(count(trees))
