"""Replace rare words by UNK or by their signatures, so that a grammar learns unknown words."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from pcfg_tool.files.spool import Spool
from pcfg_tool.trees import Tree
from pcfg_tool.trees.unknown_kernel import Vocabulary

UNK = "UNK"
StandIn = Callable[[str, int], str]


def plain_unk(word: str, position: int) -> str:
    """UNK, the one stand-in for every word."""
    return UNK


def signature(word: str, position: int) -> str:
    """UNK with a word's case, digits, punctuation and last letter: `word` gives UNK-L-d."""
    has_lower = any(map(str.islower, word))
    if word[0].isupper():
        case = "-AC" if not has_lower else "-SC" if position == 0 else "-C"
    else:
        case = "-L" if has_lower else "-U" if any(map(str.isalpha, word)) else "-S"
    digits = "-N" if word.isnumeric() else "-n" if any(map(str.isnumeric, word)) else ""
    marks = "-H" * ("-" in word) + "-P" * ("." in word) + "-C" * ("," in word)
    ending = "-" + word[-1].lower() if len(word) > 3 and word[-1].isalpha() else ""
    return UNK + case + digits + marks + ending


class RareWords:
    """Puts stand-ins for the words that occur at most `threshold` times in blocks of printed trees.

    With no `counts` the trees' own are taken, while they wait in a temporary file. Of a word's
    position, `stand_in` may only heed whether it is 0.
    """

    def __init__(
        self, threshold: int, stand_in: StandIn, counts: Mapping[str, int] | None = None
    ) -> None:
        self._vocabulary = Vocabulary(counts or {}, threshold, stand_in)
        self._spool = Spool() if counts is None else None

    def take(self, block: bytes) -> bytes:
        """Take some lines, and give those that are finished."""
        marked = self._vocabulary.marked(block, self._spool is not None)
        if self._spool is None:
            return self._vocabulary.replaced(marked)
        self._spool.write(marked)
        return b""

    def rest(self) -> Iterator[bytes]:
        """The lines that had to wait for the end."""
        return map(self._vocabulary.replaced, self._spool.blocks() if self._spool else ())


def replace_rare(trees: Iterable[Tree], threshold: int, stand_in: StandIn) -> Iterator[str]:
    """The trees' brackets, with stand-ins for the words that occur at most `threshold` times."""
    rare = RareWords(threshold, stand_in)
    for tree in trees:
        rare.take(str(tree).replace("\n", " ").encode("utf-8", "surrogatepass") + b"\n")
    for block in rare.rest():
        yield from block.decode("utf-8", "surrogatepass").split("\n")[:-1]


STAND_INS: dict[str | None, StandIn | None] = {None: None, "unk": plain_unk, "smooth": signature}
