"""Mix a trained model's grammars with the unsplit grammar of further trees.

The trees that made the grammars are gone, so EM cannot go on. Each symbol instead gains a substate
that stands for any of its others, and the new rules lead to that one from every substate.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from pcfg_tool.grammar.latent.substates import MOST_SUBSTATES, NONE, PADDING, Substates
from pcfg_tool.neural.arrays import Array, from_halves, halves, raw
from pcfg_tool.parsers.forest.rules import Rules
from pcfg_tool.training.latent.counts import gathered, key_of, lines_of
from pcfg_tool.training.latent.treebank import Rule, Treebank, place

SHARE = 0.2  # of the new trees' rules, in a symbol that both have
EVEN = 96  # the lexicon's byte for a weight of 1


class Mixture:
    """The symbols and rules of both, numbered afresh."""

    def __init__(self, model: Rules, phrases: Sequence[str], bank: Treebank) -> None:
        """`phrases` names the model's symbols that are no tags, as the treebank does its own."""
        tags, first = model.labels[model.first_tag :], bank.first_tag
        self.phrases = sorted({*phrases, *bank.names[:first]}, key=place)
        self.tags, self.first_tag = sorted({*tags, *bank.names[first:]}), len(self.phrases)
        self.labels = ["" if name.startswith(" ") else name for name in self.phrases] + self.tags
        self.from_model = self._numbers(phrases, tags)
        self.from_bank = self._numbers(bank.names[:first], bank.names[first:])
        self._old_rules = np.frombuffer(model.rules, np.int32).reshape(-1, 3)
        old = self._named(self.from_model[self._old_rules], model.chains)
        new = self._named(self.from_bank[bank.rules], bank.chains)
        order = {rule: at for at, rule in enumerate(sorted({*old, *new}))}
        self.rules = np.array([rule[:3] for rule in order], np.int32)
        self.chains = {at: list(rule[3]) for rule, at in order.items() if rule[3]}
        self._old, self._new = (np.array([order[rule] for rule in own]) for own in (old, new))
        self.shares = np.zeros(len(self.labels))  # of the new trees, in each symbol
        self.shares[self.from_bank[:-1]] = 1
        self.shares[self.from_model[:-1]] *= SHARE
        shares = self.shares[self.rules[:, 0]]
        self._added = bank.weights * shares[self._new]
        self.weights = np.zeros(len(order))
        self.weights[self._old] = np.frombuffer(model.weights, np.float32) * (1 - shares[self._old])
        self.weights[self._new] += self._added

    def substates(self, grammar: Substates, entries: Sequence[int]) -> Substates:
        """One of the model's grammars, given how many entries each of its tags has."""
        old_sizes, numbers = np.frombuffer(grammar.sizes, np.uint8).astype(int), self.from_model
        sizes = np.ones(len(self.labels), int)
        sizes[numbers[1:-1]] = np.minimum(old_sizes[1:] + 1, MOST_SUBSTATES)
        generic = np.append(sizes - 1, 0)  # the last place serves NONE
        parents, lefts, rights = self._old_rules.T
        lines = np.where(lefts == NONE, 1, old_sizes[lefts])
        bits = np.unpackbits(np.frombuffer(grammar.masks, np.uint8), bitorder="little")
        line, right = np.divmod(np.flatnonzero(bits), 64)
        rule = np.repeat(np.arange(len(lines)), lines)[line]
        old_keys = key_of(self._old[rule], line - (np.cumsum(lines) - lines)[rule], right)
        parents, lefts, rights = self.rules[self._new].T
        new_keys = key_of(self._new, generic[lefts], generic[rights])
        rest, keys, tables = from_halves(grammar.weights), [], []
        was = dict(zip(numbers.tolist(), range(len(old_sizes))))
        for symbol, size in enumerate(sizes[: self.first_tag]):
            own = old_keys[numbers[self._old_rules[rule, 0]] == symbol]
            width = old_sizes[was[symbol]] if symbol in was else 1
            rows, rest = np.split(rest, [len(own) * width])
            rows = rows.reshape(-1, width) * (1 - self.shares[symbol])
            rows = np.hstack([rows, rows.mean(axis=1, keepdims=True)])[:, :size]
            added = np.tile(self._added[parents == symbol, None], size)
            own, rows = gathered(
                np.append(own, new_keys[parents == symbol]), np.vstack([rows, added])
            )
            keys.append(own)
            tables.append(rows.ravel())
        lexicon = [np.full(1, EVEN) for _ in self.tags]
        rest, first_tag = np.frombuffer(grammar.lexicon, np.uint8), len(old_sizes) - len(entries)
        for symbol, count, width in zip(numbers[first_tag:], entries, old_sizes[first_tag:]):
            rows, rest = np.split(rest, [count * width])
            rows = np.hstack([rows.reshape(count, width), np.full((count, 1), EVEN)])
            lexicon[symbol - self.first_tag] = rows[:, : sizes[symbol]].ravel()
        return Substates(
            sizes=raw(sizes, np.uint8),
            masks=raw(lines_of(self.rules, sizes, keys).masks, np.uint64),
            weights=halves(np.concatenate([*tables, np.zeros(PADDING)])),
            lexicon=raw(np.concatenate(lexicon), np.uint8),
        )

    def _numbers(self, phrases: Sequence[str], tags: Sequence[str]) -> Array:
        """Some symbols' new numbers; the last place serves NONE."""
        numbers = [*map(self.phrases.index, phrases)]
        return np.array([*numbers, *(self.first_tag + self.tags.index(tag) for tag in tags), NONE])

    def _named(self, rules: Array, chains: Mapping[int, Sequence[str]]) -> list[Rule]:
        return [(a, b, c, tuple(chains.get(at, ()))) for at, (a, b, c) in enumerate(rules.tolist())]
