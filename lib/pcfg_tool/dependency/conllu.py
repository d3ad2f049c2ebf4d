"""Sentences with their dependencies, and the CoNLL-U files that hold them."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source, tokens

_NOPARSE = "# parse = NOPARSE"
_NO_WORD = re.compile(r"[0-9]+[-.][0-9]+")
_NUMBER = re.compile("[0-9]{1,9}")


class Word(NamedTuple):
    """One line of CoNLL-U. `head` counts the words from 1, and is 0 for the root."""

    form: str
    upos: str
    xpos: str
    head: int
    relation: str
    lemma: str = "_"

    @property
    def main_type(self) -> str:
        """The relation without its subtype: `obl` for `obl:agent`."""
        return self.relation.partition(":")[0]


class Sentence(NamedTuple):
    """Words with their heads. Those of a sentence that got no parse only hold its place."""

    words: list[Word]
    is_noparse: bool = False

    @classmethod
    def noparse(cls, forms: list[str]) -> "Sentence":
        """The words hung on the first, and `_` if there is none: valid CoNLL-U all the same."""
        first, *rest = forms or ["_"]
        others = (Word(form, "X", "_", 1, "dep") for form in rest)
        return cls([Word(first, "X", "_", 0, "root"), *others], True)

    @property
    def forms(self) -> list[str]:
        """The words as written."""
        return [word.form for word in self.words]

    def dependents(self) -> list[list[int]]:
        """For the root's place, 0, and then for each word, the numbers of the words it heads."""
        below: list[list[int]] = [[] for _ in range(len(self.words) + 1)]
        for number, word in enumerate(self.words, 1):
            below[word.head].append(number)
        return below

    def heads_first(self) -> list[int]:
        """The numbers of the words that the root reaches, each after its head's."""
        below = self.dependents()
        reached = list(below[0])
        for number in reached:
            reached += below[number]
        return reached


def conllu_block(sentence: Sentence) -> str:
    """A sentence's lines after its `sent_id`, with their ends."""
    lines = [f"# text = {' '.join(sentence.forms)}", *[_NOPARSE] * sentence.is_noparse]
    for at, (form, upos, xpos, head, relation, lemma) in enumerate(sentence.words, 1):
        lines.append(f"{at}\t{form}\t{lemma}\t{upos}\t{xpos}\t_\t{head}\t{relation}\t_\t_")
    return "\n".join(lines) + "\n"


class ConlluReader:
    """The sentences of a source. A bad one raises InputError, or goes to `on_bad` and is skipped.

    Multiword tokens and empty nodes are passed over: they take no part in the basic tree.
    """

    def __init__(self, source: Source, on_bad: Callable[[InputError], None] | None = None) -> None:
        self.source = source
        self.line = 0
        self._on_bad = on_bad

    @property
    def place(self) -> str:
        """Where the latest sentence began."""
        return self.source.place(self.line)

    def __iter__(self) -> Iterator[Sentence]:
        for rows, is_noparse in self._blocks():
            self.line = rows[0][0]
            try:
                sentence = Sentence(self._words(rows), is_noparse)
                if len(sentence.heads_first()) < len(sentence.words):
                    cause = "the heads in this sentence form a cycle; all must lead to head 0"
                    raise InputError(cause, self.place)
            except InputError as fault:
                if not self._on_bad:
                    raise
                self._on_bad(fault)
            else:
                yield sentence

    def _blocks(self) -> Iterator[tuple[list[tuple[int, str]], bool]]:
        rows: list[tuple[int, str]] = []
        is_noparse = False
        for number, line in enumerate(self.source.lines(), 1):
            line = line.strip()
            if line.startswith("#"):
                is_noparse |= tokens(line) == _NOPARSE.split()
            elif line:
                rows.append((number, line))
            elif rows:
                yield rows, is_noparse
                rows, is_noparse = [], False
        if rows:
            yield rows, is_noparse

    def _words(self, rows: list[tuple[int, str]]) -> list[Word]:
        rows = [row for row in rows if not _NO_WORD.match(row[1])]
        if not rows:
            raise InputError("this sentence has no words, only ranges or empty nodes", self.place)
        words = []
        for due, (number, line) in enumerate(rows, 1):
            fields = line.split("\t")
            fields = [field.strip(" ") for field in fields] if len(fields) == 10 else tokens(line)
            if len(fields) != 10:
                cause = f"expected the 10 columns of CoNLL-U, with tabs, but found {quoted(line)}"
            elif fields[0] != str(due):
                cause = f"expected word {due}, but found {quoted(fields[0])}; "
                cause += "is a line, or the blank line between two sentences, missing?"
            elif not _NUMBER.fullmatch(fields[6]) or int(fields[6]) > len(rows):
                cause = f"the head must be a number from 0 to {len(rows)}, not {quoted(fields[6])}"
            else:
                words.append(Word(fields[1], fields[3], fields[4], int(fields[6]), fields[7]))
                continue
            raise InputError(cause, self.source.place(number))
        return words
