"""Score trees against gold ones."""

from collections.abc import Callable, Iterable

from pcfg_tool.api.arguments import all_trees
from pcfg_tool.report import scoring
from pcfg_tool.report.differences import of_phrases
from pcfg_tool.report.scoring import Scores
from pcfg_tool.trees import Tree


def evaluate(
    gold_trees: Iterable[Tree],
    test_trees: Iterable[Tree],
    *,
    diff: bool | Callable[[str], None] = False,
) -> Scores:
    """The scores of all sentences. Raises InputError at the first one whose words differ.

    `diff` prints the lines of `eval --diff`, or is a function that gets each.
    """
    write = print if diff is True else diff

    def show(number: int, sentence: scoring.Comparison) -> None:
        if write and (found := of_phrases(number, sentence)):
            for line in found.lines():
                write(line)

    return scoring.evaluate(all_trees(gold_trees), all_trees(test_trees), show if diff else None)
