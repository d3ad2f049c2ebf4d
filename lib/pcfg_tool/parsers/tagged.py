"""Sentences of word/TAG tokens, and a model that keeps the tags and brackets it is given."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any

from pcfg_tool.errors import quoted
from pcfg_tool.parsers.base import Parse, Posteriors
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.trees.clean import ROOT_LABELS


class OnceEach:
    """Gives one warning for each subject. Threads may share it."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._warned: dict[str, object] = {}

    def warn(self, subject: str, message: str) -> None:
        """Pass a message on, if it is the first about its subject."""
        claim = object()
        if self._warned.setdefault(subject, claim) is claim:  # one step, so one thread wins
            self._warn(message)


class TagReader:
    """Parts word/TAG tokens. It warns once of each tag that is unknown, and of missing ones."""

    def __init__(
        self, knows: Callable[[str], object], warn: Callable[[str], None], is_model: bool = False
    ) -> None:
        self._knows, self._warn_once, self._is_model = knows, OnceEach(warn).warn, is_model

    def split(self, token: str) -> tuple[str, str]:
        """The word, and its tag or ''."""
        word, _, tag = token.rpartition("/")
        owner = "model" if self._is_model else "grammar"
        if not (word and tag):
            self._warn_once("", f"{quoted(token)} is not word/TAG; the {owner} tags such tokens")
            return token, ""
        if not self._knows(tag):
            cause = f"the {owner} has no tag {quoted(tag)}, so it parses such words as if untagged"
            self._warn_once(tag, cause + "; `pcfg_tool info` lists its tags" * self._is_model)
        return word, tag


class MarkedInput:
    """A model's parser, for words that come with their tags, or with brackets, or with both.

    The parser has `tags`, and after `count` its methods take the tags and then the brackets.
    """

    def __init__(self, parser: Any, options: ParseOptions, phrases: Container[str]) -> None:
        self._parser, self._options, self._phrases = parser, options, phrases
        self._warnings = OnceEach(options.warn)
        self._split = TagReader(parser.tags.__contains__, options.warn, is_model=True).split

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees with the given tags and phrases."""
        bare, marks = self._parted(words)
        return self._parser.parses(bare, count, *marks)  # type: ignore[no-any-return]

    def parses_and_posteriors(
        self, words: Sequence[str], count: int = 1
    ) -> tuple[list[Parse], Posteriors | None]:
        """Up to `count` trees with their phrases' posteriors, if the model has any."""
        if not (weighing := getattr(self._parser, "parses_and_posteriors", None)):
            return list(self.parses(words, count)), None
        bare, marks = self._parted(words)
        return weighing(bare, count, *marks)  # type: ignore[no-any-return]

    def _parted(self, words: Sequence[str]) -> tuple[list[str], list[Sequence[object]]]:
        pairs = list(map(self._split, words)) if self._options.tagged else []
        bare, tags = [word for word, _ in pairs] or list(words), [tag for _, tag in pairs]
        if not (brackets := getattr(words, "brackets", None)):
            return bare, [tags]
        for label in (bracket.label for bracket in brackets):
            if label and label not in self._phrases and label not in ROOT_LABELS:
                cause = f"the model has no phrase {quoted(label)}, which is printed all the same"
                self._warnings.warn(label, f"{cause}; `pcfg_tool info` lists its phrases")
        return bare, [tags, brackets]
