"""Trees in round brackets, as in the Penn Treebank. Other formats respell their lines as these."""

import re
from collections.abc import Callable, Iterator
from itertools import chain

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets_kernel import Lines, parse_tree
from pcfg_tool.trees.dialects import Dialects, with_whole_labels
from pcfg_tool.trees.formats.base import HEADERS, Fault, Found, Settings
from pcfg_tool.trees.formats.layout import Layout, opening_label
from pcfg_tool.trees.formats.markup import Markup
from pcfg_tool.trees.records import NO_RECORD, Record, counted, record
from pcfg_tool.trees.sentences import BLANK, noparse

_LONG_LINE = 1 << 18
_Read = tuple[int, Tree | InputError | Lines | None]


def read(source: Source, settings: Settings) -> Iterator[Found]:
    """The trees, just as they are written."""
    return iter(Brackets(source, settings, is_plain=lambda: True))


class Brackets:
    """The trees of a source in brackets.

    `respell` turns a line of another notation into round brackets, or raises Fault. `revise` gets
    each tree with its text, and gives the tree that is meant, None for no tree, or raises Fault.
    While `is_plain` holds, trees that the kernel finds plain need neither, and come as Lines.
    """

    def __init__(
        self,
        source: Source,
        settings: Settings,
        *,
        respell: Callable[[str], str] | None = None,
        revise: Callable[[Tree, str], Tree | None] | None = None,
        is_plain: Callable[[], bool] = lambda: False,
    ) -> None:
        self.line = 0  # the latest that was read
        self._source, self._settings = source, settings
        self._respell, self._revise, self._is_plain = respell, revise, is_plain
        self._layout = Layout(source, settings.skips, self._parsed)
        self._dialects, self._markup = Dialects(), Markup()
        self._records: dict[int, Record] = {}  # by line, until its trees are given out

    @property
    def is_in_tree(self) -> bool:
        """Whether a tree from an earlier line is still open."""
        return self._layout.opened is not None

    def __iter__(self) -> Iterator[Found]:
        trees = self._respelled() if self._respell else self._as_written()
        for number, tree in chain(trees, self._layout.finish()):
            if tree is not None:
                yield number, tree, self._records.get(number, NO_RECORD)

    def _respelled(self) -> Iterator[_Read]:
        for number, line in enumerate(self._source.lines(), 1):
            yield from self._line(number, line, False)

    def _as_written(self) -> Iterator[_Read]:
        layout = self._layout
        number, continues = 1, False
        for block, is_cut in self._source.blocks(_LONG_LINE):
            lines = self._lines(block, number)
            while True:
                if not (layout.is_idle or layout.opened or continues) and lines.is_at_bracket:
                    yield from layout.finish()
                is_free = layout.is_idle and not (is_cut or continues or self._markup.open_comment)
                if is_free and self._is_plain() and lines.has_tree():
                    yield lines.number, lines
                    layout.had_one_liner |= lines.had_one_liner
                number = lines.number
                if (line := lines.take()) is None:
                    break
                if continues:
                    yield from layout.take(number, self._dialects.plain(line), True)
                else:
                    yield from self._line(number, line, is_cut)
                continues = is_cut
            number -= is_cut
        if opened := self._markup.open_comment:
            cause = "the comment that starts here never ends"
            yield opened, InputError(cause, self._source.place(opened))

    def _lines(self, block: bytes, number: int) -> Lines:
        settings = self._settings
        return Lines(
            block, number, settings.unlabelled, is_wary=settings.skips, keeps_blanks=settings.blanks
        )

    def _line(self, number: int, line: str, is_cut: bool) -> Iterator[_Read]:
        layout, self.line = self._layout, number
        if layout.is_idle:
            self._records.clear()
        if line[:1] != "(" and (found := self._record(line)):
            self._records[number], line = found, found.brackets
            is_single = found.times == 1 and not is_cut and "\n" not in line
            if is_single and layout.is_idle and self._is_plain() and not self._markup.open_comment:
                lines = self._lines(line.encode(), number)
                if lines.has_tree():
                    layout.had_one_liner = True
                    yield number, lines
                    return
        if layout.is_idle and self._settings.blanks and not is_cut and not line.strip():
            yield number, BLANK
            return
        try:
            if self._respell is None:
                kept = self._markup.stripped(number, line, self.is_in_tree)
                if kept is None:
                    yield from layout.finish()
                    return
                line = kept
            elif self.is_in_tree or not line.lstrip().startswith(HEADERS):
                line = self._respell(line)
        except Fault as fault:
            yield from layout.abandon(number, fault.cause)
            return
        if layout.is_idle and not is_cut and (tree := self._one_line_tree(line)):
            layout.had_one_liner = True
            yield number, tree
        else:
            yield from layout.take(number, line if self._respell else self._dialects.plain(line))

    def _record(self, line: str) -> Record | None:
        """Inside a tree a number is a word, unless counted trees follow one that never closes."""
        if found := record(line):
            return found
        if not line.lstrip()[:1].isdigit() or not (found := counted(line)):
            return None
        if opened := self._layout.opened:
            number, text = opened
            is_alike = opening_label(text) == opening_label(found.brackets)
            return found if number in self._records and is_alike else None
        return found

    def _one_line_tree(self, line: str) -> Tree | None:
        """The tree if the line is all of it, and sound; else the layout takes a closer look."""
        if line.startswith("(NOPARSE") and (tree := _noparse_line(line)):
            return tree
        try:
            has_features = "[" in line and not self._respell
            text = with_whole_labels(line) if has_features else line
            return self._finished(parse_tree(text, self._settings.unlabelled), text)
        except (ValueError, Fault):
            return noparse([]) if self._settings.failures and tokens(line) == ["(())"] else None

    def _parsed(self, text: str) -> Tree | None:
        tree = parse_tree(text, self._settings.unlabelled, self._settings.childless)
        try:
            if not tree.children and self._respell:
                raise Fault(f"{tree.label!r} has no word or phrase in it")
            return self._finished(tree, text)
        except Fault as fault:
            raise ValueError(fault.cause, 0) from None

    def _finished(self, tree: Tree, text: str) -> Tree | None:
        if tree.is_noparse:
            return _noparse_line(str(tree)) or tree
        return self._revise(tree, text) if self._revise else tree


def _noparse_line(line: str) -> Tree | None:
    """Other tools leave a NOPARSE line's brackets unescaped."""
    inside = line.rstrip()
    label, *words = tokens(inside[1:-1])
    is_alone = inside.endswith(")") and not re.search(r"\)\s*\((?:ROOT|NOPARSE) ", inside)
    return noparse(words) if label == "NOPARSE" and is_alone else None
