"""Where a tree's labels and a sentence's arcs go, in any unit of width."""

from collections.abc import Callable

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.errors import InputError, option
from pcfg_tool.report.drawing.picture import Node

MOST_ARC_LEVELS = 500


class Box:
    """A label or a word, with room for all that is below it. Words have height 0."""

    __slots__ = ("centre", "children", "height", "left", "node", "size", "width")

    def __init__(self, node: Node, size: int, children: list["Box"], gap: int) -> None:
        self.node, self.size, self.children = node, size, children
        self.height: int = 1 + max((child.height for child in children), default=-1)
        self.left = reached = 0
        for child in children:
            child.left, reached = reached, reached + child.width + gap
        self.centre = self._between_children(gap) if children else (size - 1) // 2
        overhang = max(-self.start, 0)
        for child in children:
            child.left += overhang
        self.centre += overhang
        self.width: int = max(reached - gap + overhang, self.start + size)

    @property
    def start(self) -> int:
        """Where the text begins."""
        return self.centre - (self.size - 1) // 2

    def _between_children(self, gap: int) -> int:
        centres = [child.left + child.centre for child in self.children]
        middle = (centres[0] + centres[-1]) // 2
        # Straight above a child looks better than just beside it.
        return next((x for x in centres[1:-1] if abs(x - middle) <= 2 * gap), middle)


def lay_out(root: Node, measure: Callable[[Node], int], gap: int) -> list[Box]:
    """The boxes, parents first, with `centre` counted from the left of the picture."""
    boxes: list[Box] = []
    for node in reversed(root.descendants()):
        boxes.append(Box(node, measure(node), [boxes.pop() for _ in node.children], gap))
    for box in boxes:
        box.centre += box.left
        for child in box.children:
            child.left += box.left
        boxes += box.children
    return boxes


class Skyline:
    """Stacks spans, each one level above all the earlier ones that it overlaps."""

    def __init__(self, sentence: Sentence) -> None:
        self._levels = [0] * (len(sentence.words) + 1)

    def add(self, start: int, end: int) -> int:
        """The level, from 1, of the span that runs from `start` to just before `end`."""
        level = 1 + max(self._levels[start:end])
        if level > MOST_ARC_LEVELS:
            cause = f"a drawing may stack at most {MOST_ARC_LEVELS} arcs"
            raise InputError(f"{cause}; {option('format', 'json')} has no such limit")
        self._levels[start:end] = [level] * (end - start)
        return level
