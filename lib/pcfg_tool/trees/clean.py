"""Take out of a raw treebank's trees what a grammar should not learn."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial

from pcfg_tool.trees import Tree
from pcfg_tool.trees.atoms_kernel import Renaming
from pcfg_tool.trees.clean_kernel import cleaned, wrapped
from pcfg_tool.trees.stages import Rewrite, rewritten

ROOT_LABELS = frozenset({"ROOT", "TOP", "VROOT", "S1"})
_CCG_CATEGORY = r"[^-=]*[/\\]-LRB-(?:[^-=]|-[LR]RB-)*"


def composed(label: str) -> str:
    """One spelling for the ways of writing an accent."""
    if label.isascii():
        return label
    from unicodedata import normalize

    return normalize("NFC", label)


def without_morphology(label: str) -> str:
    """Without the features that the SPMRL treebanks add: NN##lem=Hund|case=nom## gives NN."""
    return re.sub(r"(?<=.)##.*##$", "", label) if label.endswith("##") else label


@lru_cache(maxsize=4096)
def bare_label(label: str) -> str:
    """NP-SBJ-1, NP=2 and NP##case=nom## give NP; -LRB-, -NONE- and the categories of CCG stay."""
    label = composed(without_morphology(label))
    if "B-" in label and re.fullmatch(_CCG_CATEGORY, label):
        return label
    return label if label.startswith(("-", "=")) else re.split("[-=]", label, maxsplit=1)[0]


@lru_cache(maxsize=4096)
def bare_tag(tag: str) -> str:
    """A tag stays whole, unless it has morphology: such tags bear functions too, NN-HD##...##."""
    return bare_label(tag) if tag.endswith("##") else composed(tag)


_BARE = Renaming(bare_label), Renaming(bare_tag)


def rebuilt(tree: Tree, change: Callable[[Tree, list[Tree | str]], Tree | None]) -> Tree | None:
    """Make each node anew from itself and its new children, at any depth. None drops a node."""
    done: list[Tree | None] = []
    for node in reversed(tree.nodes()):
        children = [child if isinstance(child, str) else done.pop() for child in node.children]
        done.append(change(node, [child for child in children if child is not None]))
    return done[0]


def drop_empty(tree: Tree) -> Tree | None:
    """Without its empty elements and the phrases that held nothing else; None if that is all."""
    return next(clean([tree], empty=True), None)


def clean(
    trees: Iterable[Tree], *, empty: bool = False, functions: bool = False, wrap: bool = False
) -> Iterator[Tree]:
    """Drop `empty` elements, strip `functions` and indices, `wrap` words that have a sibling.

    A tree with no word left is dropped; NOPARSE passes.
    """
    return rewritten(trees, cleaning(empty=empty, functions=functions, wrap=wrap))


def cleaning(*, empty: bool = False, functions: bool = False, wrap: bool = False) -> Rewrite | None:
    """What `clean` does to a flat tree; None if that is nothing."""
    if not (empty or functions):
        return wrapped if wrap else None
    labels, tags = _BARE if functions else (None, None)
    rewrite = partial(cleaned, empty, labels, tags)
    return (lambda tree: (kept := rewrite(tree)) and wrapped(kept)) if wrap else rewrite
