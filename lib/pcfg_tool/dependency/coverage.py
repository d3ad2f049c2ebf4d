"""Notice trees whose labels a table of head rules was not written for."""

import warnings

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.heads import find_heads, without_marks
from pcfg_tool.dependency.phrases import split_label
from pcfg_tool.errors import option
from pcfg_tool.trees import Tree
from pcfg_tool.trees.clean import ROOT_LABELS
from pcfg_tool.trees.sentences import EMPTY_TAG

# Trees of every scheme have these, so they say nothing of a table.
_EVERYWHERE = ROOT_LABELS | {"S", EMPTY_TAG, ""}


def is_strange(category: str, rules: HeadRules) -> bool:
    """Whether the table lacks a category."""
    return category not in _EVERYWHERE and not rules.knows(category)


def may_be_guessed(categories: set[str], rules: HeadRules) -> bool:
    """Whether the table lacks a third of a tree's categories."""
    strange = sum(is_strange(category, rules) for category in categories)
    return strange > 0 and 3 * strange >= len(categories - _EVERYWHERE - rules.punctuation)


def strange_labels(tree: Tree, rules: HeadRules) -> list[str]:
    """The labels that the table lacks, if they are so many that the tree's heads are guesses.

    That is most of the labels, or a third of them if some phrase's head fits no rule.
    """
    written = {split_label(node.label)[0] for node in tree.nodes()}
    if tree.is_noparse or not any(is_strange(rules.category(own), rules) for own in written):
        return []
    found = [phrase for _, phrase in find_heads(without_marks(tree), rules)]
    categories = {phrase.category for phrase in found} - _EVERYWHERE - rules.punctuation
    branching = [phrase for phrase in found if phrase.children[1:]]
    if not branching or not may_be_guessed(categories, rules):
        return []
    strange = sorted(category for category in categories if is_strange(category, rules))
    is_guessed = not all(map(rules.fitting_head, branching))
    return strange if is_guessed or 2 * len(strange) > len(categories) else []


def warn_if_strange(tree: Tree, rules: HeadRules) -> None:
    """For the API. The words never vary, so that Python shows them once for a loop over trees."""
    if strange_labels(tree, rules):
        cause = "the head rules know few of a tree's labels, so its heads are guesses"
        warnings.warn(f"{cause}; {option('heads')} takes a file of your own rules", stacklevel=3)
