"""A grammar as the parsers in plain Python read it: whole rules, for one sentence at a time."""

from collections.abc import Sequence
from typing import NamedTuple

from pcfg_tool.grammar.rules import Grammar, Word
from pcfg_tool.grammar.symbols import Productions
from pcfg_tool.grammar.tables import LABELLED
from pcfg_tool.parsers.chart.workspace import Workspace


class Task(NamedTuple):
    """The rules with the lexicon's entries for one sentence, which is spelled as they spell it."""

    rules: Productions
    start: str
    sentence: list[Word]


class PlainGrammar:
    """Words are looked up as the chart parsers look them up."""

    def __init__(self, grammar: Grammar, workspace: Workspace) -> None:
        self.workspace = workspace
        self._rules = {rule: weight for rule, weight in grammar.rules.items() if weight > 0}
        tables = self._tables = workspace.grammar.tables
        self._words_in_rules = {
            tag: Word(tables.word(entry))
            for entry, tag in enumerate(tables.entry_tags)
            if tables.kinds[tag] != LABELLED
        }

    def task(self, words: Sequence[str]) -> Task:
        """NoParse if a word is unknown."""
        task = Task(dict(self._rules), self.workspace.grammar.start, [])
        met: dict[Word, object] = {}
        for typed, tags in zip(words, self.workspace.tags(words)):
            in_rules = (self._words_in_rules[tag] for tag, _ in tags if tag in self._words_in_rules)
            word = next(in_rules, Word(typed))
            while met.setdefault(word, tags) != tags:  # a signature depends on the position
                word = Word(word.text + "′")
            task.sentence.append(word)
            for tag, weight in tags:
                if label := self._tables.label(tag):
                    task.rules[label, (word,)] = weight
        return task
