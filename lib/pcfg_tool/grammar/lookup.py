"""Find a word's tags: as it is typed, under another spelling, or through a stand-in."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

from pcfg_tool.grammar.tables import Tables, Tags
from pcfg_tool.trees.sentences import unescape
from pcfg_tool.trees.unknown import UNK, StandIn, plain_unk


class Lookup:
    """A lexicon. With `stand_in`, a word that it lacks is looked up as UNK or as its signature."""

    def __init__(self, tables: Tables, stand_in: StandIn | None = None) -> None:
        self.stand_in = stand_in
        self._tables = tables
        self._known: dict[str, Tags] = {}

    def tags(self, word: str, position: int) -> Tags:
        """The tags of a sentence's word, with their weights; none if it is unknown."""
        if tags := self._known.get(word):
            return tags
        for spelling in _spellings(word):
            if tags := self._tables.tags(spelling):
                self._known[word] = tags
                return tags
        if self.stand_in is None:
            return ()
        stand_in = self.stand_in(unicodedata.normalize("NFC", word), position)
        while stand_in:
            if tags := self._tables.tags(stand_in):
                return tags
            stand_in = stand_in.rpartition("-")[0]
        return () if self.stand_in is plain_unk else self.unknown_word_tags

    @property
    def has_unk(self) -> bool:
        """Whether the lexicon has the word UNK itself."""
        return bool(self._tables.tags(UNK))

    @cached_property
    def unknown_word_tags(self) -> Tags:
        """Each tag of UNK or of any signature, with its mean weight over those."""
        totals: dict[int, float] = defaultdict(float)
        stand_ins = set()
        for entry in self._tables.entries_starting_with(UNK):
            word = self._tables.word(entry)
            if word.partition("-")[0] == UNK:
                stand_ins.add(word)
                totals[self._tables.entry_tags[entry]] += self._tables.entry_weights[entry]
        return tuple((tag, total / len(stand_ins)) for tag, total in sorted(totals.items()))


def _spellings(word: str) -> Iterator[str]:
    for spelling in (word, unescape(word)):
        yield spelling
        if not spelling.isascii():
            yield unicodedata.normalize("NFC", spelling)
            yield unicodedata.normalize("NFD", spelling)
