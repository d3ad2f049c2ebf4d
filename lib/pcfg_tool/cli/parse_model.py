"""The parser that `parse` uses for a trained model."""

import argparse
from collections.abc import Iterator, Sequence

from pcfg_tool.cli import console
from pcfg_tool.errors import quoted
from pcfg_tool.files.stored import Stored
from pcfg_tool.parsers.base import Parse, Parser
from pcfg_tool.parsers.latent.parser import LatentParser


def build(stored: Stored, args: argparse.Namespace) -> Parser:
    """A parser for the model in a file."""
    parser = LatentParser.of_stored(stored, args.max_memory)
    return _TaggedInput(parser) if args.tagged else parser


class _TaggedInput:
    """Takes word/TAG tokens. It warns once of each tag that is unknown, and of missing ones."""

    def __init__(self, parser: LatentParser) -> None:
        self._parser = parser
        self._warned: dict[str, object] = {}

    def parses(self, words: Sequence[str], count: int | None = 1) -> Iterator[Parse]:
        """Up to `count` trees with the tokens' tags."""
        pairs = [self._split(token) for token in words]
        return self._parser.parses([word for word, _ in pairs], count, [tag for _, tag in pairs])

    def _split(self, token: str) -> tuple[str, str]:
        word, _, tag = token.rpartition("/")
        if not (word and tag):
            self._warn_once("", f"{quoted(token)} is not word/TAG; the model tags such tokens")
            return token, ""
        if tag not in self._parser.tags:
            cause = f"the model has no tag {quoted(tag)}, so it parses such words as if untagged"
            self._warn_once(tag, f"{cause}; `pcfg_tool info` lists its tags")
        return word, tag

    def _warn_once(self, tag: str, message: str) -> None:
        claim = object()
        if self._warned.setdefault(tag, claim) is claim:  # one step, so one thread wins
            console.warn(message)
