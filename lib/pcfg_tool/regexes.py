"""Users' regular expressions, run by the library `regex` under a limit of time."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import regex

from pcfg_tool.errors import InputError, quoted

_MOST_SECONDS = 2.0  # of processor time, for one text
_MOST_COPIES = 20_000
_PIECE = re.compile(r"\\.|\[\^?\]?(?:\\.|[^]\\])*\]|\{\s*([0-9]+)[\s,0-9]*\}|.", re.DOTALL)


class Regex:
    """A pattern in Python's syntax. `re.error` if it is none, and InputError if it is too slow."""

    def __init__(self, pattern: str, ignores_case: bool = False, shown: str = "") -> None:
        self.pattern, self._shown = pattern, shown or pattern
        self._compiled = _compiled(pattern, ignores_case)
        self.groups = self._compiled.groups
        self.group_names = self._compiled.groupindex

    def fullmatch(self, text: str) -> "regex.Match[str] | None":
        """The match of the whole text."""
        try:
            return self._compiled.fullmatch(text, timeout=_MOST_SECONDS)
        except (TimeoutError, MemoryError):
            raise self._too_slow(text) from None

    def search(self, text: str) -> "regex.Match[str] | None":
        """The first match anywhere in a text."""
        try:
            return self._compiled.search(text, timeout=_MOST_SECONDS)
        except (TimeoutError, MemoryError):
            raise self._too_slow(text) from None

    def replace_all(self, text: str, replacement: Callable[[Any], str]) -> str:
        """A text with what a function makes of each match."""
        try:
            return self._compiled.sub(replacement, text, timeout=_MOST_SECONDS)
        except (TimeoutError, MemoryError):
            raise self._too_slow(text) from None

    def _too_slow(self, text: str) -> InputError:
        cause = f"the regular expression /{self._shown}/ has too many ways to match {quoted(text)}"
        return InputError(f"{cause}; simplify it, as by taking a repeat out of a repeat")


@lru_cache(1024)
def _compiled(pattern: str, ignores_case: bool) -> "regex.Pattern[str]":
    try:
        if _unrolled_length(pattern) > len(pattern) * 4 + _MOST_COPIES:
            raise OverflowError
        return regex.compile(pattern, regex.IGNORECASE * ignores_case, cache_pattern=False)
    except regex.error as error:
        raise re.error(vars(error)["msg"], pattern, vars(error)["pos"]) from None
    except (RecursionError, OverflowError, MemoryError):
        raise re.error("it is too large") from None
    except (ValueError, KeyError):  # as from flags that exclude each other
        raise re.error("its flags or escapes are not valid") from None


def _unrolled_length(pattern: str) -> int:
    """Compiling has no timeout, and copies what is repeated as often as it must match."""
    totals, latest = [0], 0  # of each open group; of what a repeat would copy
    for piece in _PIECE.finditer(pattern):
        if piece[0] == "(":
            totals.append(0)
        elif piece[1] or piece[0] == "+":
            copies = latest * int((piece[1] or "1")[:20])
            totals[-1], latest = totals[-1] + copies, latest + copies
        elif not piece[0].isspace():
            latest = 1 + (totals.pop() if piece[0] == ")" and totals[1:] else 0)
            totals[-1] += latest
    return sum(totals)
