from collections.abc import Callable, Iterator, Sequence
from re import Match
from typing import Any

from pcfg_tool.text.chunks_kernel import Chunks
from pcfg_tool.text.words import Span

class Spans(Sequence[Span]):
    def __len__(self) -> int: ...
    def __getitem__(self, at: Any) -> Any: ...
    def append(self, span: Span) -> None: ...
    def pop(self) -> Span: ...

class Tokens:
    words: list[str]
    spans: Spans
    has_loose_stop: bool
    is_in_quotes: bool
    next_items: tuple[str, ...]

class QuickCutter:
    def __init__(
        self,
        sentence: Tokens,
        chunks: Chunks,
        dotted: Chunks,
        *,
        is_ordinary: Callable[[str], bool],
        match_chunk: Callable[[str, int], Match[str] | None],
        one_per_line: bool,
        most_tokens: int,
    ) -> None: ...
    def cut(self, line: str, offset: int) -> Iterator[tuple[list[str], Spans]]: ...
    def is_surely_over(self) -> bool: ...
    def take(self) -> tuple[list[str], Spans]: ...
