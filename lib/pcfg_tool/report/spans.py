"""A tree as scorers see it: words, tags and labelled spans."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from pcfg_tool.trees import Tree

Span = tuple[str, int, int]


class Bracketing(NamedTuple):
    """The phrases are `(label, start, end)`, children first. A word with a sibling has tag ''."""

    words: list[str]
    tags: list[str]
    spans: list[Span]

    @classmethod
    def of(cls, tree: Tree) -> "Bracketing":
        """Flatten a tree. NOPARSE has words alone."""
        if tree.is_noparse:
            return cls(tree.words(), [""] * len(tree.words()), [])
        words, tags, spans = flat = cls([], [], [])
        waiting: list[Tree | str | tuple[str, int]] = [tree]
        while waiting:
            item = waiting.pop()
            if isinstance(item, tuple):
                spans.append((*item, len(words)))
            elif isinstance(item, str):
                words.append(item)
                tags.append("")
            elif item.is_preterminal:
                words.append(str(item.children[0]))
                tags.append(item.label)
            else:
                waiting.append((item.label, len(words)))
                waiting += reversed(item.children)
        return flat

    def keeping(self, flags: Sequence[bool]) -> "Bracketing":
        """Over the flagged words alone, without the phrases that held no such word."""
        if all(flags):
            return self
        moved = [0, *accumulate(flags)]
        return Bracketing(
            [word for word, is_kept in zip(self.words, flags) if is_kept],
            [tag for tag, is_kept in zip(self.tags, flags) if is_kept],
            [(label, moved[i], moved[j]) for label, i, j in self.spans if moved[i] < moved[j]],
        )


def count_crossing(gold: Sequence[Span], test: Iterable[Span], length: int) -> int:
    """How many test spans overlap a gold one without either holding the other."""
    # Gold spans nest, so only the narrowest one around each gap between words matters.
    narrowest = [(0, length)] * (length + 1)
    free: list[int] = []
    reached = 0
    for _, start, end in gold:
        free += range(reached, end)
        reached = max(reached, end)
        while free and free[-1] > start:
            narrowest[free.pop()] = (start, end)
    return sum(narrowest[start][1] < end or narrowest[end][0] > start for _, start, end in test)
