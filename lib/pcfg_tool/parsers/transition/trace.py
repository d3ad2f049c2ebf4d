"""A derivation as a table of stack, input and action."""

from collections.abc import Iterator, Sequence

from pcfg_tool.trees import Tree
from pcfg_tool.trees.transitions import Action, Item, stacks

_SHOWN = 6  # of a longer stack or input, so that a trace too is linear in the sentence


def trace_lines(actions: Sequence[Action], tagged_words: Sequence[Tree]) -> Iterator[str]:
    """A heading, a line for each action, and one for the end."""
    rows = [("stack", "input", "action")]
    words, read = [str(word.children[0]) for word in tagged_words], 0
    for stack, action in zip(stacks(actions, tagged_words), [*actions, None]):
        items = ["…"] * (len(stack) > _SHOWN) + [_shown(item) for item in stack[-_SHOWN:]]
        ahead = words[read : read + _SHOWN] + ["…"] * (len(words) > read + _SHOWN)
        rows.append((" ".join(items), " ".join(ahead), str(action or "accept")))
        read += bool(action and action.shifts)
    left, right = (max(len(row[column]) for row in rows) for column in (0, 1))
    return (f"{stack:<{left}} | {ahead:>{right}} | {action}" for stack, ahead, action in rows)


def _shown(item: Item) -> str:
    """A finished item's label, or an unfinished one's children in brackets."""
    if len(item) == 1:
        return item[0].label
    return "[" + " ".join(["…"] * (len(item) > _SHOWN) + [c.label for c in item[-_SHOWN:]]) + "]"
