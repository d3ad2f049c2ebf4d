"""Sentences and texts as programs hand them over: strings, lists of tokens, a table's column."""

import warnings
from collections.abc import Iterable, Iterator
from typing import Any

from pcfg_tool.api.arguments import Sentence, several
from pcfg_tool.api.text import Text, lines_of
from pcfg_tool.files.source import tokens
from pcfg_tool.grammar.conventions import Conventions
from pcfg_tool.trees import Tree


def words_of(sentence: Sentence, conventions: Conventions) -> list[str]:
    """A string's tokens; or one word for each token of a sequence, with `_` for a space in it."""
    if isinstance(sentence, Tree):
        raise TypeError("expected a sentence, but this is a tree; its words() are one")
    if isinstance(sentence, str):
        return conventions.tokens(sentence)
    if type(sentence) is list and _are_plain(sentence):
        return sentence
    return ["_".join(tokens(token)) or "_" for token in _strings(sentence, "token")]


def all_sentences(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Refuse what is no run of sentences, and with its place each item that is no sentence."""

    def checked(place: str, sentence: Sentence) -> Sentence:
        if not isinstance(sentence, Iterable):
            raise TypeError(f"{place} is {sentence!r}, where a sentence is due")
        return sentence

    return (checked(*item) for item in placed(several(sentences, "sentences"), "item"))


def lines_in(text: Text, is_running: bool) -> Iterable[str]:
    """One text's lines. Items with no line end, whose sentences would run on, get a warning."""
    if isinstance(text, str):
        return lines_of(text)
    items = _strings(text, "item", "; parse_texts passes over missing values")
    return lines_of(_warning_of_joins(items) if is_running else items)


def is_missing(value: Any) -> bool:
    """Whether a table's cell is empty: None, NaN, or the NA of pandas."""
    try:
        return value is None or bool(value != value)
    except TypeError:  # NA is neither equal nor unequal to itself
        return True


def placed(items: Iterable[Any], noun: str) -> Iterator[tuple[str, Any]]:
    """Each item with its place, for a message: its position, and its label in a pandas column."""
    if hasattr(items, "columns"):
        raise TypeError("this is a whole table; give one of its columns")
    if hasattr(items, "iloc") and hasattr(items, "items"):
        return (
            (f"{noun} {at} (index {key!r})", item) for at, (key, item) in enumerate(items.items())
        )
    return ((f"{noun} {at}", item) for at, item in enumerate(items))


def _are_plain(words: list[str]) -> bool:
    try:
        return tokens(" ".join(words)) == words
    except TypeError:
        return False


def _strings(items: Iterable[Any], noun: str, advice: str = "") -> Iterator[str]:
    def checked(place: str, item: Any) -> str:
        if not isinstance(item, str):
            raise TypeError(f"{place} is {item!r:.40}, where a string is due{advice}")
        return item

    return (checked(*item) for item in placed(items, noun))


def _warning_of_joins(items: Iterable[str]) -> Iterator[str]:
    rest, is_open = iter(items), False
    for item in rest:
        if is_open:
            cause = "these items are joined as the lines of one text, so sentences may run on"
            warnings.warn(f"{cause}; for many texts, use parse_texts", stacklevel=2)
            yield item
            yield from rest
            return
        is_open = not item.endswith(("\n", "\r"))
        yield item
