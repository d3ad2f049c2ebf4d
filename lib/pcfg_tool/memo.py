"""A cache for inner loops, where `functools.lru_cache` spends too long on keeping its order."""

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """Works out a key's value when it is first asked for, and forgets all when it is full."""

    def __init__(self, find: Callable[[Key], Value], most: int = 50_000) -> None:
        self._find, self._most = find, most

    def __missing__(self, key: Key) -> Value:
        if len(self) >= self._most:
            self.clear()
        self[key] = value = self._find(key)
        return value
