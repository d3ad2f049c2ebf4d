"""A grammar as arrays of numbers, with at most two children to a rule: what chart parsers read.

Two kinds of hidden symbol make that form, and no tree shows them:

- A helper stands for the tail of a long rule, or for a word among a rule's children. One that the
  grammar brings, for a repeated part, keeps its name and has any rules.
- A choice Z turns the rules `A -> B C1`, `A -> B C2`, ... into `A -> B Z`, `Z -> C1`, `Z -> C2`.
  A parser then picks the best C once for each span, not once for each way of splitting A's.
"""

from bisect import bisect_right
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple
from zlib import crc32

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.rules import Child, Grammar, Rule, Word

LABELLED, HELPER, CHOICE = range(3)
ABSENT = -1

Tags = tuple[tuple[int, float], ...]


class Tables(NamedTuple):
    """Symbols are numbered from 0, and all weights are above 0.

    Rules are sorted by left child and then by parent. A unary rule has a right child alone, and an
    empty rule none. The lexicon is sorted by bucket: the word's CRC-32 modulo their number.
    Each array of starts ends with the total.
    """

    start: str | None
    kinds: bytes | memoryview
    label_text: bytes | memoryview
    label_starts: Sequence[int]
    parents: Sequence[int]
    lefts: Sequence[int]
    rights: Sequence[int]
    weights: Sequence[float]
    left_starts: Sequence[int]  # indexed by left child + 1
    parent_starts: Sequence[int]
    by_parent: Sequence[int]
    word_text: bytes | memoryview
    word_starts: Sequence[int]
    entry_tags: Sequence[int]
    entry_weights: Sequence[float]
    bucket_starts: Sequence[int]

    def label(self, symbol: int) -> str:
        """A symbol's label; empty for a hidden one."""
        return self._name(symbol) if self.kinds[symbol] == LABELLED else ""

    def symbols(self) -> dict[str, int]:
        """The number of each labelled symbol."""
        return {self.label(at): at for at, kind in enumerate(self.kinds) if kind == LABELLED}

    def symbol(self, label: str) -> int | None:
        """The number of one label."""
        text, wanted = bytes(self.label_text), label.encode(errors="replace")
        found = text.find(wanted) if wanted else -1
        while found >= 0:
            symbol = bisect_right(self.label_starts, found) - 1
            if self.label(symbol) == label:
                return symbol
            found = text.find(wanted, self.label_starts[symbol + 1])
        return None

    def rules_of(self, parent: int) -> Sequence[int]:
        """The numbers of a symbol's rules."""
        return self.by_parent[self.parent_starts[parent] : self.parent_starts[parent + 1]]

    def children(self, rule: int) -> list[int]:
        """A rule's children: none, one or two."""
        return [child for child in (self.lefts[rule], self.rights[rule]) if child != ABSENT]

    def word(self, entry: int) -> str:
        """The word of a lexicon entry."""
        return str(self._spelling(entry), "utf-8", "replace")

    def tags(self, word: str) -> Tags:
        """A word's tags, each with its weight."""
        spelling = word.encode(errors="replace")
        bucket = crc32(spelling) % (len(self.bucket_starts) - 1)
        entries = range(self.bucket_starts[bucket], self.bucket_starts[bucket + 1])
        tags, weights = self.entry_tags, self.entry_weights
        return tuple([(tags[at], weights[at]) for at in entries if self._spelling(at) == spelling])

    def entries_starting_with(self, prefix: str) -> Iterator[int]:
        """The lexicon entries whose word begins so."""
        text, wanted = bytes(self.word_text), prefix.encode()
        found = text.find(wanted)
        while found >= 0:
            entry = bisect_right(self.word_starts, found) - 1
            if self.word(entry).startswith(prefix):
                yield entry
            found = text.find(wanted, self.word_starts[entry + 1])

    def grammar(self) -> Grammar:
        """The grammar that these tables were made from, but for its rules of weight 0."""
        entries = [(tag, self.word(entry)) for entry, tag in enumerate(self.entry_tags)]
        names = {at: name for at in range(len(self.kinds)) if (name := self._name(at))}
        spelled: dict[int, Child] = {tag: Word(word) for tag, word in entries}
        spelled.update(names)
        self._check_tails(spelled)
        rules: dict[Rule, float] = {}
        for symbol, name in names.items():
            # Only a right child can be a choice or the tail of a long rule.
            waiting: list[tuple[int, tuple[Child, ...], float]] = [
                (rule, (), 1.0) for rule in reversed(self.rules_of(symbol))
            ]
            while waiting:
                rule, children, weight = waiting.pop()
                left, right = self.lefts[rule], self.rights[rule]
                weight *= self.weights[rule]
                children += (spelled[left],) if left != ABSENT else ()
                if right == ABSENT or right in spelled:
                    rules[name, children + ((spelled[right],) if right != ABSENT else ())] = weight
                else:
                    waiting += [(rest, children, weight) for rest in reversed(self.rules_of(right))]
        lexicon = {
            (names[tag], word): weight
            for (tag, word), weight in zip(entries, self.entry_weights)
            if tag in names
        }
        return Grammar(rules, lexicon, self.start)

    def _check_tails(self, spelled: Container[int]) -> None:
        """A tail has one rule, which leads to an earlier symbol. A file may say otherwise."""
        is_sound = all(left == ABSENT or left in spelled for left in set(self.lefts))
        for symbol, kind in enumerate(self.kinds):
            if kind != CHOICE and symbol not in spelled:
                is_sound &= [self.rights[rule] < symbol for rule in self.rules_of(symbol)] == [True]
        if not is_sound:
            raise InputError("the compiled grammar is damaged; compile it again")

    def _name(self, symbol: int) -> str:
        text = self.label_text[self.label_starts[symbol] : self.label_starts[symbol + 1]]
        return str(text, "utf-8", "replace")

    def _spelling(self, entry: int) -> bytes | memoryview:
        return self.word_text[self.word_starts[entry] : self.word_starts[entry + 1]]
