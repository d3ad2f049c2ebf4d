from collections.abc import Callable, Iterable

from pcfg_tool.trees.flat_kernel import FlatTree

class Printer:
    def __init__(
        self,
        write: Callable[[bytes], object],
        *,
        sentences: bool = False,
        keeps_blanks: bool = False,
    ) -> None: ...
    def lines(self, trees: Iterable[FlatTree | None], columns: str = "") -> None: ...
