from collections.abc import Callable, Iterable

from pcfg_tool.trees import Tree

def productions(
    trees: Iterable[Tree],
    word_item: Callable[[str, int], int],
    phrase_item: Callable[[str, tuple[int, ...]], int],
) -> list[list[int]]: ...
