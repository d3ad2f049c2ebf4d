from collections.abc import Callable

class Atoms:
    count: int
    def items(self) -> list[tuple[bytes, int]]: ...

class Renaming:
    def __init__(self, rule: Callable[[str], str]) -> None: ...
