"""Notice trees whose labels a table of head rules was not written for."""

import warnings
from collections.abc import Callable, Iterable, Iterator

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import find_heads, unlexicalise
from pcfg_tool.dependency.phrases import split_label
from pcfg_tool.errors import option
from pcfg_tool.trees import Tree
from pcfg_tool.trees.binarise import debinarise
from pcfg_tool.trees.clean import ROOT_LABELS
from pcfg_tool.trees.sentences import EMPTY_TAG

# Trees of every scheme have these, so they say nothing of a table.
_EVERYWHERE = ROOT_LABELS | {"S", EMPTY_TAG, ""}
_MOST_LABELS = 10_000


def strange_labels(tree: Tree, rules: HeadRules) -> list[str]:
    """The labels that the table lacks, if they are so many that the tree's heads are guesses.

    That is most of the labels, or a third of them if some phrase's head fits no rule.
    """
    if tree.is_noparse:
        return []
    (tree,) = debinarise(unlexicalise(debinarise([tree])))
    found = [phrase for _, phrase in find_heads(tree, rules)]
    labels = {phrase.category for phrase in found} - _EVERYWHERE - rules.punctuation
    strange = sorted(label for label in labels if not rules.knows(label))
    branching = [phrase for phrase in found if phrase.children[1:]]
    if not branching or 3 * len(strange) < len(labels):
        return []
    is_guessed = not all(map(rules.fitting_head, branching))
    return strange if is_guessed or 2 * len(strange) > len(labels) else []


def watched(
    trees: Iterable[Tree], rules: HeadRules, warn: Callable[[list[str]], None]
) -> Iterator[Tree]:
    """The trees. `warn` gets the `strange_labels` of the first one that has any."""
    trees = iter(trees)
    familiar: set[str] = set()
    for tree in trees:
        labels = {node.label for node in tree.nodes()} - familiar
        for label in labels:
            category = rules.category(split_label(label)[0])
            if len(familiar) < _MOST_LABELS and (category in _EVERYWHERE or rules.knows(category)):
                familiar.add(label)
        if labels - familiar and (strange := strange_labels(tree, rules)):
            warn(strange)
            yield tree
            break
        yield tree
    yield from trees


def warn_if_strange(tree: Tree, rules: HeadRules) -> None:
    """For the API. The words never vary, so that Python shows them once for a loop over trees."""

    def warn(_labels: list[str]) -> None:
        cause = "the head rules know few of a tree's labels, so its heads are guesses"
        warnings.warn(f"{cause}; {option('heads')} takes a file of your own rules", stacklevel=5)

    next(watched([tree], rules, warn))
