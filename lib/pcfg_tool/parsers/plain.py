"""A grammar as the parsers in plain Python read it: whole rules, for one sentence at a time."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from pcfg_tool.grammar.lookup import folded
from pcfg_tool.grammar.rules import Grammar, Word
from pcfg_tool.grammar.symbols import Productions
from pcfg_tool.grammar.tables import LABELLED, Tags
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.trees.sentences import unescape


class Task(NamedTuple):
    """The rules with the lexicon's entries for one sentence, which is spelled as they spell it."""

    rules: Productions
    start: str
    sentence: list[Word]
    log_base: float | None = None  # to which the weights were typed as logarithms


class PlainGrammar:
    """Words are looked up as the chart parsers look them up.

    With `is_whole`, a task has the entries for all other words too, and all in the file's order.
    """

    def __init__(
        self,
        grammar: Grammar,
        workspace: Workspace,
        is_whole: bool = False,
        log_base: float | None = None,
    ) -> None:
        self.workspace = workspace
        self._log_base = log_base
        self._is_whole = is_whole
        rules = grammar.in_typed_order() if is_whole else grammar.rules
        self.rules = {rule: weight for rule, weight in rules.items() if weight > 0}
        tables = self._tables = workspace.grammar.tables
        self._words_in_rules = {
            tag: Word(tables.word(entry))
            for entry, tag in enumerate(tables.entry_tags)
            if tables.kinds[tag] != LABELLED
        }

    def task(self, words: Sequence[str]) -> Task:
        """The task for a sentence; NoParse if a word is unknown."""
        task = Task(dict(self.rules), self.workspace.grammar.start, [], self._log_base)
        met: dict[Word, object] = {}
        for typed, tags in zip(words, self.workspace.tags(words)):
            in_rules = (self._words_in_rules[tag] for tag, _ in tags if tag in self._words_in_rules)
            word = next(in_rules, Word(self._as_listed(typed, tags) if self._is_whole else typed))
            while met.setdefault(word, tags) != tags:  # a signature depends on the position
                word = Word(word.text + "′")
            task.sentence.append(word)
            for tag, weight in tags:
                if label := self._tables.label(tag):
                    task.rules[label, (word,)] = weight
        return task

    def _as_listed(self, token: str, tags: Tags) -> str:
        """A token as the lexicon spells it or its tag, if that has just the token's entries."""
        if self._tables.tags(token):
            return token
        for part in token, *token.rsplit("/", 1):
            for word in self._spellings.get(folded(unescape(part)), ()):
                if dict(self._tables.tags(word)) == dict(tags):
                    return word
        return token

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings: dict[str, list[str]] = {}
        for word in dict.fromkeys(map(self._tables.word, range(len(self._tables.entry_tags)))):
            spellings.setdefault(folded(unescape(word)), []).append(word)
        return spellings
