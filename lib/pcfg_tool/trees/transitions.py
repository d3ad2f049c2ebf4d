"""The transition system: from a tree to the actions that build it, and back.

`shift` moves the next word onto the stack, and `reduce` joins the top two items. Either may put
labels over its result. A reduce without one leaves an unfinished phrase, which takes more children.
Zhu et al. have unary actions, and idle ones to make up for them. Here a chain of labels comes with
one action, so every derivation of n words has 2n - 1, and those on a beam compare fairly.

>>> from pcfg_tool.trees.brackets import read_tree
>>> print(*derivation(read_tree("(S (NP (N dogs)) (V chase) (N cats))")), sep=", ")
shift NP, shift, reduce, shift, reduce S
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pcfg_tool.trees import Tree

# The moves. A derivation's last action has its own, as only it may build a root.
# In this order, the actions that a state allows are always neighbours.
SHIFT, REDUCE, LAST_REDUCE, LAST_SHIFT = MOVES = range(4)

Item = tuple[Tree, ...]  # on the stack: one finished tree, or an unfinished phrase's children


class Action(NamedTuple):
    """A move, and the labels that it puts over its result, from the lowest up."""

    move: int
    labels: tuple[str, ...] = ()

    @property
    def shifts(self) -> bool:
        """Whether it takes a word."""
        return self.move in (SHIFT, LAST_SHIFT)

    def __str__(self) -> str:
        return " ".join(["shift" if self.shifts else "reduce", *self.labels])


def derivation(tree: Tree) -> list[Action]:
    """The oracle: the actions that build a tree, each child joining its sisters at once."""
    actions: list[Action] = []
    waiting: list[Tree | Action] = [tree]
    while waiting:
        node = waiting.pop()
        if isinstance(node, Action):
            actions.append(node)
            continue
        labels: tuple[str, ...] = ()
        while len(node.children) == 1 and isinstance(child := node.children[0], Tree):
            labels, node = (node.label, *labels), child
        if node.is_preterminal:
            actions.append(Action(SHIFT, labels))
            continue
        first, *middle, last = (child for child in node.children if isinstance(child, Tree))
        waiting += [Action(REDUCE, (node.label, *labels)), last]
        for child in reversed(middle):
            waiting += [Action(REDUCE), child]
        waiting.append(first)
    move, labels = actions.pop()
    return [*actions, Action(LAST_SHIFT if move == SHIFT else LAST_REDUCE, labels)]


def stacks(actions: Iterable[Action], tagged_words: Iterable[Tree]) -> Iterator[list[Item]]:
    """Take the actions. The one stack is yielded at the start, and after each of them."""
    stack: list[Item] = []
    queue = iter(tagged_words)
    yield stack
    for action in actions:
        item = (next(queue),) if action.shifts else stack.pop(-2) + stack.pop()
        for label in action.labels:
            item = (Tree(label, item),)
        stack.append(item)
        yield stack
