"""Read the treebanks whose terms allow commercial use."""

from pathlib import Path
from typing import NamedTuple

from english.repairs import repaired
from pcfg_tool import Tree, read_trees

FREE_GENRES = frozenset({"academic", "bio", "court", "interview", "news", "voyage"})


class Treebanks(NamedTuple):
    """Repaired training trees, with function tags."""

    masc: list[Tree]
    gum: list[Tree]
    craft: list[Tree]


def free_treebanks(masc: Path, gum: Path, craft: Path) -> Treebanks:
    """The training trees in three folders; of GUM's, the free genres alone."""
    genres = (gum / "train.genres").read_text().split()
    by_genre = zip(genres, read_trees(gum / "train.mrg"), strict=True)
    return Treebanks(
        masc=list(repaired(read_trees(masc / "train.full.mrg"))),
        gum=list(repaired(tree for genre, tree in by_genre if genre in FREE_GENRES)),
        craft=list(repaired(read_trees(craft / "train.full.mrg.gz"))),
    )
