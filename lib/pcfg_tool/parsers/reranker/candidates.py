"""A sentence's candidate trees, taken apart. They differ little, so each part is kept once."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from zlib import crc32

from pcfg_tool.dependency.head_rules import HeadRules
from pcfg_tool.dependency.phrases import Phrase
from pcfg_tool.parsers.reranker.features import Item, Part, Sentence, parts
from pcfg_tool.parsers.reranker.sharing_kernel import productions
from pcfg_tool.trees import Tree

HeadFinder = Callable[[str, tuple[str, ...]], tuple[int, int]]
CACHED_RULES = 50_000


def head_finder(syntactic: HeadRules, content: HeadRules) -> HeadFinder:
    """From a rule to the places of its syntactic and its content head child."""

    @lru_cache(CACHED_RULES)
    def heads(label: str, children: tuple[str, ...]) -> tuple[int, int]:
        phrase = Phrase(label, None)
        phrase.children = [Phrase(child, phrase) for child in children]
        place = phrase.children.index
        return place(syntactic.head(phrase)), place(content.head(phrase))

    return heads


def hashed(name: str) -> int:
    """A feature as a file has it."""
    return crc32(name.encode(errors="replace"))


class Candidates:
    """Trees over the same words. A tree lists its productions, and a production its parts."""

    def __init__(self, trees: Sequence[Tree], heads: HeadFinder) -> None:
        self.parts: dict[Part, int] = {}
        self.productions: list[list[int]] = []
        self.tops: list[Item] = []  # for each production, its parent
        self._sentence, self._heads = Sentence.of(trees[0]), heads
        self._numbers: dict[Item, int] = {}
        self.trees = productions(trees, self._word, self._phrase)

    def features(self, part: Part) -> list[str]:
        """The names of a part's features."""
        return part[0](self._sentence, *part[1:])

    def _word(self, tag: str, place: int) -> int:
        return self._added(Item(tag, place, place + 1, "", place, tag, place), [])

    def _phrase(self, label: str, numbers: tuple[int, ...]) -> int:
        children = [self.tops[number] for number in numbers]
        labels = tuple([child.label for child in children])
        head, content = (children[place] for place in self._heads(label, labels))
        start, end = children[0].start, children[-1].end
        item = Item(label, start, end, " ".join(labels), head.head, head.tag, content.content)
        known = self.parts
        return self._added(
            item, [known.setdefault(part, len(known)) for part in parts(item, children, head)]
        )

    def _added(self, item: Item, own_parts: list[int]) -> int:
        """An item goes by the number of the first production that gave it."""
        self.productions.append(own_parts)
        self.tops.append(item)
        return self._numbers.setdefault(item, len(self.tops) - 1)
