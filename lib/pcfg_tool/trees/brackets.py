"""Read trees: brackets however they are laid out, and through formats/ any other treebank."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import chain, repeat

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets_kernel import Lines, parse_tree
from pcfg_tool.trees.dialects import Dialects, with_whole_labels
from pcfg_tool.trees.flat_kernel import FlatTree, flattened
from pcfg_tool.trees.formats import psd
from pcfg_tool.trees.formats.base import Settings
from pcfg_tool.trees.formats.detection import detected
from pcfg_tool.trees.formats.reading import read
from pcfg_tool.trees.records import NO_RECORD, Origin

Run = Lines | Tree  # plain trees that follow each other, none of them NOPARSE; or any one tree


class TreeReader:
    """The trees of a source. A bad one raises InputError, or goes to `on_bad` and is skipped.

    With `failures`, the `(())` that other parsers print for no parse reads as NOPARSE. With
    `blanks`, a blank line between trees reads as BLANK. A root with no label gets `unlabelled`.
    With `childless`, a node may have no children, and is then a leaf: `(A (B))` reads as `(A B)`.
    With `sentences`, a format that has no trees gives its sentences, as NOPARSE.
    A tree after a count comes that many times; without `repeats`, once, with the count in `record`.
    """

    def __init__(
        self,
        source: Source,
        on_bad: Callable[[InputError], None] | None = None,
        failures: bool = False,
        *,
        blanks: bool = False,
        unlabelled: str = "ROOT",
        childless: bool = False,
        sentences: bool = False,
        repeats: bool = True,
    ) -> None:
        self.source = source
        self.record = NO_RECORD  # the latest line, if it held more than a tree
        self._on_bad = on_bad
        self._repeats = repeats
        self._settings = Settings(
            skips=on_bad is not None,
            failures=failures,
            blanks=blanks,
            unlabelled=unlabelled,
            childless=childless,
            sentences=sentences,
        )
        self._latest: Lines | int = 0

    @property
    def line(self) -> int:
        """The line on which the latest tree began."""
        return self._latest if isinstance(self._latest, int) else self._latest.line

    @property
    def place(self) -> str:
        """Where the latest tree began."""
        return self.source.place(self.line)

    @property
    def origin(self) -> Origin:
        """Where the latest tree came from."""
        return self.record.origin(self.source.name, self.line)

    def __iter__(self) -> Iterator[Tree]:
        return chain.from_iterable(map(trees_of, self.runs()))

    def flat(self) -> Iterator[FlatTree]:
        """The trees laid out flat, which for plain brackets makes no Tree."""
        return chain.from_iterable(map(flat_trees_of, self.runs()))

    def runs(self) -> Iterator[Run]:
        """The trees in runs, each with one `record`. Use a run up before you take the next."""
        for line, found, record in read(self.source, self._settings):
            self.record = record
            self._latest = found if isinstance(found, Lines) else line
            if not isinstance(found, InputError):
                yield from repeat(found, self._copies())
            elif self._on_bad:
                self._on_bad(found)
            else:
                raise found

    def _copies(self) -> int:
        if not self._repeats or self.record.times == 1:
            return 1
        try:
            copies, self.record = self.record.copies(), NO_RECORD
        except InputError as error:
            raise InputError(error.cause, self.place) from None
        return copies


def trees_of(run: Run) -> Iterable[Tree]:
    """A run as Trees."""
    return (run,) if isinstance(run, Tree) else map(FlatTree.tree, run)


def flat_trees_of(run: Run) -> Iterable[FlatTree]:
    """A run as FlatTrees."""
    return (flattened(run),) if isinstance(run, Tree) else run


def read_tree(text: str) -> Tree:
    """The one tree in a string, in any format."""
    name = detected(text.splitlines())
    if name not in (None, "penn"):
        return _only_tree(text, name)
    try:
        tree = _in_brackets(text)
    except ValueError as error:
        if name and not text.lstrip().startswith("("):
            return _only_tree(text, name)
        raise InputError(error.args[0], quoted(text)) from None
    return _only_tree(text, "psd") if psd.shows_marks(tree, text) else tree


def _in_brackets(text: str) -> Tree:
    with suppress(ValueError):
        return parse_tree(with_whole_labels(text) if "[" in text else text)
    return parse_tree(Dialects().plain(text))


def _only_tree(text: str, name: str | None) -> Tree:
    source = Source.of_bytes(text.encode(errors="replace"), quoted(text))
    source.format = name
    trees = list(TreeReader(source))
    if len(trees) != 1:
        cause = f"expected one tree, but found {len(trees):,}; read_trees takes several from a file"
        raise InputError(cause, quoted(text))
    return trees[0]
