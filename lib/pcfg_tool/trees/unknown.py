"""Replace rare words by UNK or by their signatures, so that a grammar learns unknown words."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping

from pcfg_tool.trees import Tree

UNK = "UNK"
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
    trees: Iterable[Tree], threshold: int, stand_in: StandIn, counts: Mapping[str, int]
) -> Iterator[Tree]:
    """Replace the words that `counts` has at most `threshold` times."""
    common = {word for word, count in counts.items() if count > threshold}
    for tree in trees:
        words = tree.words()
        if tree.is_noparse or common.issuperset(words):
            yield tree
        else:
            yield tree.with_words(
                [word if word in common else stand_in(word, at) for at, word in enumerate(words)]
            )


def replace_rare_in_corpus(
    trees: Iterable[Tree], threshold: int, stand_in: StandIn
) -> Iterator[Tree]:
    """The same by the trees' own counts. They wait in a temporary file, not in memory."""
    import tempfile

    from pcfg_tool.trees.brackets_kernel import parse_tree

    counts: Counter[str] = Counter()
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as spool:
        for tree in trees:
            if not tree.is_noparse:
                counts.update(tree.words())
            spool.write(f"{tree}\n")
        spool.seek(0)
        again = (
            parse_tree(line) if line != "(NOPARSE)\n" else Tree("NOPARSE", ()) for line in spool
        )
        yield from replace_rare(again, threshold, stand_in, counts)
