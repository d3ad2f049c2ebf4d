"""Sentences of word/TAG tokens, and a model that keeps the tags it is given."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Protocol

from pcfg_tool.errors import quoted
from pcfg_tool.parsers.base import Parse, Posteriors


class TagParser(Protocol):
    """A parser that can be told the tags."""

    tags: Collection[str]

    def parses(
        self, words: Sequence[str], count: int | None, tags: Sequence[str]
    ) -> Iterator[Parse]:
        """Up to `count` trees, in which the words keep those of `tags` that are not empty."""


class TagReader:
    """Parts word/TAG tokens. It warns once of each tag that is unknown, and of missing ones."""

    def __init__(
        self, knows: Callable[[str], object], warn: Callable[[str], None], is_model: bool = False
    ) -> None:
        self._knows, self._warn, self._is_model = knows, warn, is_model
        self._warned: dict[str, object] = {}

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

    def _warn_once(self, tag: str, message: str) -> None:
        claim = object()
        if self._warned.setdefault(tag, claim) is claim:  # one step, so one thread wins
            self._warn(message)


class TaggedInput:
    """A model's parser, for word/TAG tokens."""

    def __init__(self, parser: TagParser, warn: Callable[[str], None]) -> None:
        self._parser = parser
        self._split = TagReader(parser.tags.__contains__, warn, is_model=True).split

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees with the tokens' tags."""
        pairs = [self._split(token) for token in words]
        return self._parser.parses([word for word, _ in pairs], count, [tag for _, tag in pairs])

    def parses_and_posteriors(
        self, words: Sequence[str], count: int = 1
    ) -> tuple[list[Parse], Posteriors | None]:
        """Up to `count` trees with their phrases' posteriors, if the model has any."""
        if not (weighing := getattr(self._parser, "parses_and_posteriors", None)):
            return list(self.parses(words, count)), None
        untagged, tags = zip(*map(self._split, words))
        return weighing(list(untagged), count, list(tags))  # type: ignore[no-any-return]
