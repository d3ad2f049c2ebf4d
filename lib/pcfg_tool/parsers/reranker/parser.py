"""The base parser that a reranker's file holds, and the two together as one parser."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from pcfg_tool.errors import InputError
from pcfg_tool.grammar.formats import compiled
from pcfg_tool.grammar.formats.loading import HeldGrammar
from pcfg_tool.kinds import KINDS
from pcfg_tool.parsers.base import MAX_MEMORY, Parse
from pcfg_tool.parsers.build import build, vocabulary
from pcfg_tool.parsers.options import ParseOptions
from pcfg_tool.parsers.reranker.model import LIST_LENGTH, Base
from pcfg_tool.parsers.reranker.reranker import Reranker
from pcfg_tool.trees.binarise import debinarise


class BaseParser:
    """Makes a reranker's lists."""

    def __init__(self, base: Base, max_memory: int = MAX_MEMORY) -> None:
        files, is_model = HeldGrammar(bytes(base.content)), base.kind in KINDS
        expected = KINDS[base.kind].stored_as if is_model else compiled.KIND
        if not files.stored or files.stored.kind != expected:
            raise InputError(f"expected a {expected} inside the reranker")
        options = ParseOptions(kbest=LIST_LENGTH, max_memory=max_memory, warn=lambda _: None)
        if not is_model:
            options = options._replace(start=base.start, unknown="smooth")
        self._parser: Any = build(files, options)
        self.tags: Collection[str] = getattr(self._parser, "tags", ())
        self.vocabulary = vocabulary(self._parser)

    def listed(self, words: Sequence[str], count: int, tags: Sequence[str] = ()) -> list[Parse]:
        """Up to `count` whole trees; NoParse if there is none."""
        found = self._parser.parses(words, count, *([tags] if tags else []))
        trees, weights = zip(*found)
        return list(map(Parse, debinarise(trees), weights))


class RerankingParser:
    """Parses, then reranks. Several threads may use it at once."""

    def __init__(self, base: BaseParser, reranker: Reranker) -> None:
        self.tags, self._base, self._reranker = base.tags, base, reranker
        self.vocabulary = base.vocabulary

    def parses(
        self, words: Sequence[str], count: int | None = 1, tags: Sequence[str] = ()
    ) -> Iterator[Parse]:
        """Up to `count` trees, each with the log of its probability among the list."""
        listed = self._base.listed(words, max(count or 0, LIST_LENGTH), tags)
        return iter(self._reranker.reranked(listed)[:count])
