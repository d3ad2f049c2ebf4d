"""Replace rare words by UNK or by their signatures, so that a grammar learns unknown words."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from pcfg_tool.files.spool import spooled
from pcfg_tool.trees import Tree
from pcfg_tool.trees.records import counted
from pcfg_tool.trees.unknown_kernel import Vocabulary

UNK = "UNK"
_NOPARSE = "(NOPARSE "
StandIn = Callable[[str, int], str]


def plain_unk(word: str, position: int) -> str:
    """The same stand-in for every word."""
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


def replace_rare(
    trees: Iterable[Tree | str],
    threshold: int,
    stand_in: StandIn,
    counts: Mapping[str, int] | None = None,
) -> Iterator[str]:
    """The trees' brackets, with stand-ins for the words that occur at most `threshold` times.

    With no `counts` the trees' own are taken, while they wait in a temporary file. A tree may
    come as its line, whose count, or columns before the last tab, stay as they are.
    """
    vocabulary = Vocabulary(counts or {})
    lines: Iterable[str] = map(str, trees)
    if counts is None:
        lines = spooled(_counted(lines, vocabulary))
    for line in lines:
        tree, _ = _tree_of(line)
        if tree:
            line = line.removesuffix(tree) + vocabulary.replace_rare(tree, threshold, stand_in)
        yield line


def _tree_of(line: str) -> tuple[str, int]:
    """A line's brackets, unless they are NOPARSE, and its count."""
    tree, times = line.rpartition("\t")[2], 1
    if tree[:1].isdigit() and (found := counted(tree)):
        tree, times = found.brackets, found.times
    return "" if tree.startswith(_NOPARSE) else tree, times


def _counted(lines: Iterable[str], vocabulary: Vocabulary) -> Iterator[str]:
    for line in lines:
        vocabulary.count(*_tree_of(line))
        yield line


STAND_INS: dict[str | None, StandIn | None] = {None: None, "unk": plain_unk, "smooth": signature}
