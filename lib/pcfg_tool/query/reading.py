"""Read a file's trees for searching."""

from collections.abc import Callable, Iterator

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source
from pcfg_tool.query.nodes_kernel import Index, index_of, index_of_flat
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.records import Record


class IndexReader:
    """What `TreeReader` reads, numbered. A plain line needs no Tree, which halves the time."""

    def __init__(
        self,
        source: Source,
        on_bad: Callable[[InputError], None] | None = None,
        repeats: bool = True,
    ) -> None:
        self._trees = TreeReader(source, on_bad, childless=True, repeats=repeats)

    @property
    def record(self) -> Record:
        """What the latest tree's line held beside the tree."""
        return self._trees.record

    @property
    def line(self) -> int:
        """The line on which the latest tree began."""
        return self._trees.line

    @property
    def place(self) -> str:
        """The file and line at which the latest tree began."""
        return self._trees.place

    def __iter__(self) -> Iterator[Index]:
        for run in self._trees.runs():
            yield from [index_of(run)] if isinstance(run, Tree) else map(index_of_flat, run)
