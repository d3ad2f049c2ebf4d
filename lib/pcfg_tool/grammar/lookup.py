"""Find a word's tags: as it is typed, under another spelling, or through a stand-in."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from pcfg_tool.errors import option, quoted
from pcfg_tool.grammar.tables import Tables, Tags
from pcfg_tool.trees.sentences import unescape
from pcfg_tool.trees.unknown import UNK, StandIn, plain_unk


class Lookup:
    """A lexicon. With `stand_in`, a word that it lacks is looked up as UNK or as its signature."""

    def __init__(
        self, tables: Tables, stand_in: StandIn | None = None, ignores_case: bool = False
    ) -> None:
        self.stand_in = stand_in
        self._ignores_case = ignores_case
        self._tables = tables
        self._known: dict[str, Tags] = {}

    def tags(self, word: str, position: int) -> Tags:
        """The tags of a sentence's word, with their weights; none if it is unknown."""
        if tags := self._known.get(word):
            return tags
        if tags := self._own_tags(word):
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

    def __contains__(self, word: object) -> bool:
        """Whether a word needs no stand-in."""
        return word in self._known or bool(self._own_tags(str(word)))

    def words(self) -> list[str]:
        """The lexicon's words but the stand-ins, in order."""
        words = set(map(self._tables.word, range(len(self._tables.entry_tags))))
        return sorted(word for word in words if word.partition("-")[0] != UNK)

    def remedy(self, unknown: Sequence[str]) -> str:
        """What may help with some words that have no tags. Only options that can are named."""
        spelled = case_advice(unknown, (self._by_case.get(folded(word), ()) for word in unknown))
        if not spelled and all(
            len(word) > 1 and all(map(self.__contains__, word)) for word in unknown
        ):
            letters = f"{option('characters', True)} takes each character as a word"
            spelled = (
                "" if any(word.isalpha() and len(word) > 1 for word in self.words()) else letters
            )
        unk, smooth = option("unknown", "unk"), option("unknown", "smooth")
        if self.stand_in:
            return spelled or "the lexicon has no UNK to stand in"
        if self.has_unk:
            how = f"try {unk} (or {smooth}), which looks such words up as UNK"
        elif self.unknown_word_tags:
            how = f"try {smooth}, which looks such words up by their signatures"
        elif self._tables.start is None:  # so it was learned, and can be learned again
            again = f"learn the grammar through `pcfg_tool unk` or `smooth`, for {unk} or {smooth}"
            return spelled or f"the lexicon has no UNK to stand in; {again}"
        else:
            return spelled or f"the grammar has no rule for {'them' if unknown[1:] else 'it'}"
        return f"{spelled}; or {how}" if spelled else how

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

    def _own_tags(self, word: str) -> Tags:
        return self._in_any_case(word) if self._ignores_case else self._as_typed(word)

    def _as_typed(self, word: str) -> Tags:
        for spelling in _spellings(word):
            if tags := self._tables.tags(spelling):
                return tags
        return ()

    def _in_any_case(self, word: str) -> Tags:
        """Under each tag, the weight of the word as it is typed, or else of its likeliest case."""
        entries = (self._tables.tags(other) for other in self._by_case.get(folded(word), ()))
        by_weight = sorted((entry for tags in entries for entry in tags), key=lambda tag: tag[1])
        return tuple(sorted(dict([*by_weight, *self._as_typed(word)]).items()))

    @cached_property
    def _by_case(self) -> dict[str, list[str]]:
        return by_case(self.words())


def folded(word: str) -> str:
    """One form for all of a word's cases, and for the ways of writing its accents and brackets."""
    return unicodedata.normalize("NFC", unescape(word).casefold())


def by_case(words: Iterable[str]) -> dict[str, list[str]]:
    """Some words, in order, under their folded forms."""
    groups: dict[str, list[str]] = {}
    for word in sorted(words):
        groups.setdefault(folded(word), []).append(word)
    return groups


def case_advice(unknown: Sequence[str], others: Iterable[Sequence[str]]) -> str:
    """Advice if a grammar has an unknown word in another case; `others` has each word's cases."""
    if found := [quoted(cases[0]) for _, cases in zip(unknown[:5], others) if cases]:
        return (
            f"the grammar has {', '.join(found)}, which {option('ignore_case', True)} would match"
        )
    return ""


def _spellings(word: str) -> Iterator[str]:
    for spelling in (word, unescape(word)):
        yield spelling
        if not spelling.isascii():
            yield unicodedata.normalize("NFC", spelling)
            yield unicodedata.normalize("NFD", spelling)
