"""What the readers of all treebank formats take and give."""

from collections.abc import Callable
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets_kernel import Lines, parse_tree
from pcfg_tool.trees.records import NO_RECORD, Record

HEADERS = ("*x*", "%", ";;", "#")  # the openings of lines that stand between trees
LARGEST_TREE = 16 << 20
TOO_LARGE = "a tree may hold at most 16 MB"
MISSING = "a closing bracket is missing in the tree that starts here"

# The line on which a tree begins, the tree or its fault, and what else that line says.
# Plain trees in brackets come many at a time, as Lines, which know their own numbers.
Found = tuple[int, Tree | InputError | Lines, Record]


class Settings(NamedTuple):
    """How a caller wants trees read. `brackets.TreeReader` explains each."""

    skips: bool = False
    failures: bool = False
    blanks: bool = False
    unlabelled: str = "ROOT"
    childless: bool = False
    sentences: bool = False


class Fault(Exception):
    """What is wrong with one tree, and the line to blame if that is not the tree's first."""

    def __init__(self, cause: str, line: int = 0) -> None:
        super().__init__(cause)
        self.cause, self.line = cause, line


def found(source: Source, line: int, brackets: Callable[..., str], *arguments: object) -> Found:
    """The tree that `brackets(*arguments)` spells, or the Fault that it raises."""
    try:
        return line, parse_tree(brackets(*arguments)), NO_RECORD
    except Fault as fault:
        return failed(source, fault.line or line, fault.cause)
    except ValueError as error:
        return failed(source, line, error.args[0])


def failed(source: Source, line: int, cause: str) -> Found:
    """A fault in the place of a tree."""
    return line, InputError(cause, source.place(line)), NO_RECORD
