from collections.abc import Callable, Iterable

from pcfg_tool.text.pieces import Piece

class Chunks:
    def __init__(
        self,
        cut: Callable[[str], Iterable[Piece]],
        role: Callable[[str], int],
        named: Iterable[str],
        marks: str,
    ) -> None: ...
