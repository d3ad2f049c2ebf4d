"""Tables that say which child heads a phrase. docs/dependencies.md describes their files."""

import os
import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from pcfg_tool.dependency.phrases import Phrase, split_label
from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.bundled import bundled
from pcfg_tool.files.source import Source, tokens

TABLES = ("collins", "content", "syntactic")
_ANY = "*"
_SIDES = (["left"], ["right"])
_FORM = "expected a rule such as `VP left VBD|VBZ VP`, with left or right after the label"


class _Choice(NamedTuple):
    """Labels of equal rank: plain categories, and categories with function tags."""

    plain: frozenset[str]
    tagged: list[tuple[str, frozenset[str]]]

    @classmethod
    def of(cls, text: str) -> "_Choice":
        labels = [split_label(label) for label in text.split("|") if label]
        plain = frozenset(category for category, functions in labels if not functions)
        return cls(plain, [label for label in labels if label[1]])

    def fits(self, child: Phrase) -> bool:
        if child.category in self.plain or _ANY in self.plain:
            return True
        return bool(self.tagged and child.functions) and any(
            category in (_ANY, child.category) and functions <= child.functions
            for category, functions in self.tagged
        )


class HeadRules:
    """A table of head rules, as read from its file."""

    def __init__(self, source: Source) -> None:
        self.name = os.path.basename(source.name).removesuffix(".heads")
        self.punctuation: set[str] = set()
        self.conjunctions: set[str] = set()
        self.is_universal = self.is_literal = False
        self._named: set[str] = set()
        self._synonyms: dict[str, str] = {}  # from labels in lower case
        self._searches: dict[str, list[tuple[bool, _Choice]]] = {}
        self._ends_from_left: dict[str, bool] = {}
        self.text = "".join(f"{line}\n" for line in source.lines())
        for number, line in enumerate(self.text.split("\n"), 1):
            fields = tokens(line)
            if fields and not fields[0].startswith("#"):
                # A lone # is a Penn tag, so a comment after a rule needs two.
                self._add(tokens(re.split(r"\s##", line)[0]), source.place(number))
        if not self._searches:
            raise InputError(f"there are no head rules here; {_FORM}", source.name)

    @classmethod
    def load(cls, name: str | os.PathLike[str]) -> "HeadRules":
        """One of the TABLES that ship with the product, or a file."""
        return cls(Source(bundled(f"{name}.heads") if name in TABLES else name))

    @cached_property
    def reads_functions(self) -> bool:
        """Whether any rule asks for a function tag."""
        return any(choice.tagged for own in self._searches.values() for _, choice in own)

    def category(self, written: str) -> str:
        """The table's own name for a category: NN for a textbook's Noun, or Noun[NUM=sg]."""
        if written in self._named or not self._synonyms:
            return written
        return self._synonyms.get(written.partition("[")[0].lower(), written)

    def knows(self, category: str) -> bool:
        """Whether the table names a category, or has a rule for any child of any phrase."""
        for_any = self._searches.get(_ANY, ())
        return category in self._named or any(_ANY in choice.plain for _, choice in for_any)

    def head(self, phrase: Phrase) -> Phrase:
        """The child that heads a phrase."""
        return self.fitting_head(phrase) or self._outermost(phrase)

    def fitting_head(self, phrase: Phrase) -> Phrase | None:
        """The head child, if a rule names it or there is no other choice."""
        if len(phrase.children) == 1:
            return phrase.children[0]
        said = self._said(phrase)
        for from_left, choice in self._searches.get(self._rule_for(phrase), ()):
            for child in said if from_left else reversed(said):
                if choice.fits(child):
                    return self._first_conjunct(phrase.children, child, choice)
        return said[0] if len(said) == 1 else None

    def _outermost(self, phrase: Phrase) -> Phrase:
        said = self._said(phrase)
        if not self.is_literal:
            said = [child for child in said if child.category not in self.conjunctions] or said
        return said[0 if self._ends_from_left.get(self._rule_for(phrase), True) else -1]

    def _rule_for(self, phrase: Phrase) -> str:
        return phrase.category if phrase.category in self._searches else _ANY

    def _said(self, phrase: Phrase) -> list[Phrase]:
        children = phrase.children
        if self.is_literal:
            return children
        return [child for child in children if child.category not in self.punctuation] or children

    def _first_conjunct(self, children: Sequence[Phrase], head: Phrase, like: _Choice) -> Phrase:
        """Move left over each conjunction, and then each comma, that has the head's like before."""
        if self.is_literal:  # one step, to anything but a mark
            at = children.index(head)
            follows = at >= 2 and children[at - 1].category in self.conjunctions
            moves = follows and children[at - 2].category not in self.punctuation
            return children[at - 2] if moves else head
        is_joined = is_list = False
        for child in reversed(children[: children.index(head)]):
            if child.category in self.conjunctions or (is_list and child.category == ","):
                is_joined = True
            elif is_joined and child.category not in self.punctuation:
                if not like.fits(child):
                    break
                head, is_joined, is_list = child, False, True
        return head

    def _add(self, fields: list[str], place: str) -> None:
        first, *rest = fields
        if first == "punctuation":
            self.punctuation.update(rest)
            self._named.update(rest)
        elif first == "conjunctions":
            self.conjunctions.update(rest)
            self._named.update(rest)
        elif first == "others" and rest[:1] not in _SIDES:
            self._named.update(rest)
        elif first == "same" and rest and rest[:1] not in _SIDES:
            self._named.add(rest[0])
            self._synonyms |= {label.lower(): rest[0] for label in rest}
        elif first == "version":
            if rest != ["1"]:
                raise InputError("only version 1 of head rules is known; update pcfg_tool", place)
        elif fields == ["literal"]:
            self.is_literal = True
        elif fields == ["attach", "universal"]:
            self.is_universal = True
        elif rest[:1] in _SIDES:
            from_left = rest[0] == "left"
            labels = "|".join([first, *rest[1:]]).split("|")
            self._named.update(split_label(label)[0] for label in labels)
            for category in first.split("|"):
                if split_label(category)[1]:
                    cause = f"a rule is for a bare category, so {quoted(category)} would never fit"
                    raise InputError(f"{cause}; leave out the function tag", place)
                searches = self._searches.setdefault(category, [])
                searches += [(from_left, _Choice.of(choice)) for choice in rest[1:]]
                self._ends_from_left[category] = from_left
        else:
            raise InputError(f"{_FORM}, but found {quoted(' '.join(fields))}", place)
