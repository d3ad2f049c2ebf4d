"""What the functions take, and the checks that a command leaves to its option parser."""

import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Literal, TypeVar

from pcfg_tool.errors import OptionError
from pcfg_tool.files.source import tokens
from pcfg_tool.trees import Tree

Path = str | os.PathLike[str]
Sentence = str | Sequence[str]
Unknown = Literal["unk", "smooth"] | None
Item = TypeVar("Item")


def several(items: Iterable[Item], noun: str = "trees") -> Iterable[Item]:
    """Refuse one tree or string, whose parts would pass for the items."""
    if isinstance(items, Tree):
        raise TypeError(f"expected {noun}, but this is one tree; put it in a list")
    if isinstance(items, (str, os.PathLike)):
        advice = "read_trees(path) reads a file" if noun == "trees" else "put it in a list"
        raise TypeError(f"expected {noun}, but this is one string; {advice}")
    return items


def one(tree: Tree) -> Tree:
    """Refuse what is no tree."""
    if not isinstance(tree, Tree):
        advice = "read_tree(text) and from_nltk(tree) make one, and a Parse has one as .tree"
        kind = f"{type(tree).__module__}.{type(tree).__name__}".removeprefix("builtins.")
        raise TypeError(f"expected a Tree, not {kind}; {advice}")
    return tree


def all_trees(trees: Iterable[Tree]) -> Iterator[Tree]:
    """Refuse what is no run of trees, and each item that is no tree when it is due."""
    return map(one, several(trees))


def tokens_of(sentence: Sentence) -> list[str]:
    """The tokens, as a command would cut them from a line."""
    if isinstance(sentence, Tree):
        raise TypeError("expected a sentence, but this is a tree; its words() are one")
    return tokens(sentence if isinstance(sentence, str) else " ".join(sentence))


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Refuse a value that is not among the choices."""
    if value not in choices:
        *others, last = map(repr, choices)
        raise OptionError(f"{name} must be {', '.join(others)} or {last}, not {value!r}")


def check_least(least: int, **values: float | None) -> None:
    """Refuse a number below `least`."""
    for name, value in values.items():
        if value is not None and not value >= least:
            raise OptionError(f"{name} must be at least {least}, not {value}")
