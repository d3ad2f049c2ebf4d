from collections.abc import Callable, Mapping

from pcfg_tool.text.passages import Passage
from pcfg_tool.trees import Tree

def parsed_line(
    passage: Passage,
    tree: Tree,
    brackets: str,
    log_weight: float,
    posteriors: Mapping[tuple[str, int, int], float] | None,
    lemma: Callable[[str, str], str],
    file: str | None = None,
) -> str: ...
