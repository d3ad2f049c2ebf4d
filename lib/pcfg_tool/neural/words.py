"""The features by which a network knows a word."""

from array import array
from collections.abc import Sequence
from itertools import filterfalse, repeat
from typing import TYPE_CHECKING

from pcfg_tool import simd
from pcfg_tool.memo import Memo
from pcfg_tool.neural.network import NONE
from pcfg_tool.text.marks import respeller
from pcfg_tool.text.spelling import folded, shape

if TYPE_CHECKING:
    from pcfg_tool.neural import network_kernel as network_kernel
else:
    network_kernel = simd.load("pcfg_tool.neural.network_kernel")

EDGE = ""  # the word before the first and after the last
NAMING_FEATURES = 2  # the first of a word's features name the word itself


def features(word: str) -> list[str]:
    """List a word's clues to its part in a sentence. Every word has equally many."""
    form, outline = folded(word), shape(word)
    return [
        "w" + form,
        f"W{outline} {form}",
        "o" + outline,
        f"c{outline[:1]}{form[-2:]}",
        f"n{min(len(form), 8)}",
        *("s1" + form[-1:], "s2" + form[-2:], "s3" + form[-3:], "s4" + form[-4:], "s5" + form[-5:]),
        *("p1" + form[:1], "p2" + form[:2], "p3" + form[:3], "p4" + form[:4]),
    ]


def numbered(names: Sequence[str]) -> dict[str, int]:
    """Each name's place."""
    return dict(zip(names, range(len(names))))


class Speller:
    """Turns sentences into rows of features. Threads may share one."""

    def __init__(self, names: Sequence[str], marks: Sequence[str]) -> None:
        """`marks` are the treebank's spellings of quotes, dashes, brackets and clitics."""
        self._numbers, self.respell = numbered(names), respeller(frozenset(marks))
        self.row = Memo(self._find_row).__getitem__
        self._is_foreign = Memo(self._is_respelled).__getitem__

    def __contains__(self, word: object) -> bool:
        """Whether training met a word, in any case."""
        return isinstance(word, str) and "w" + folded(word) in self._numbers

    def spelled(self, words: Sequence[str]) -> Sequence[str]:
        """The words with their marks as the treebank has them."""
        marks = filterfalse(str.isalnum, words)
        return self.respell(words) if any(map(self._is_foreign, marks)) else words

    def table(self, words: Sequence[str]) -> memoryview:
        """A row for each spelled word, and for the two edges."""
        rows = b"".join(map(self.row, (EDGE, *words, EDGE)))
        return memoryview(rows).cast("i", (len(words) + 2, len(rows) // 4 // (len(words) + 2)))

    def _is_respelled(self, word: str) -> bool:
        return self.respell([word]) != [word]

    def _find_row(self, word: str) -> bytes:
        return array("i", map(self._numbers.get, features(word), repeat(NONE))).tobytes()
