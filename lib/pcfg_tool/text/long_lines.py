"""A line of megabytes, such as a whole book, which must be refused without much ado."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pcfg_tool.files.source import SPACES, tokens

LONG = 1 << 16  # characters


class LongLine(Sequence[str]):
    """A line's tokens, kept as `stretches` with single spaces and not as millions of strings."""

    def __init__(self, line: str) -> None:
        self.stretches: list[str] = []
        self._length = start = 0
        next_space = re.compile(f"[{SPACES}]").search
        while start < len(line):
            end = space.end() if (space := next_space(line, start + LONG)) else len(line)
            if words := tokens(line[start:end]):
                self.stretches.append(" ".join(words))
                self._length += len(words)
            start = end

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return (word for stretch in self.stretches for word in stretch.split(" "))

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]
