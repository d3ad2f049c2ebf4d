from collections.abc import Sequence

from pcfg_tool.parsers.forest.forest_kernel import Forest
from pcfg_tool.trees import Tree

def built(
    steps: list[tuple[int, int]],
    shown: list[list[str]],
    is_binary: list[bool],
    labels: list[str],
    reading_tags: Sequence[int],
    words: Sequence[str],
    tags: Sequence[str],
) -> Tree: ...
def phrase_posteriors(
    forest: Forest, shown: list[list[str]]
) -> dict[tuple[str, int, int], float]: ...
