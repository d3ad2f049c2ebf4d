"""Marks for the phrases that a parser was unsure of."""

import re
from collections.abc import Mapping

from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import EMPTY_TAG

DOUBTFUL = 0.8
MARKED_FORMATS = ("text", "svg", "latex")  # the others are read back by programs


def marked(tree: Tree, confidences: Mapping[tuple[str, int, int], float], below: float) -> Tree:
    """With `PP?62%` for each phrase of a confidence below some bound."""
    positions = [0]
    for _, tag in tree.tagged():
        positions.append(positions[-1] + (tag != EMPTY_TAG))
    done: list[Tree] = []
    for at, (node, start, end) in reversed(list(enumerate(tree.spans()))):
        label, confidence = (
            node.label,
            confidences.get((node.label, positions[start], positions[end])),
        )
        if at and not node.is_preterminal and confidence is not None and 0 <= confidence < below:
            label += f"?{int(round(confidence * 100, 4))}%"
        done.append(Tree(label, [c if isinstance(c, str) else done.pop() for c in node.children]))
    return done[0]


def is_marked(label: str) -> bool:
    """Whether `marked` made this label."""
    return label.endswith("%") and bool(re.search(r".\?\d\d?%$", label))
