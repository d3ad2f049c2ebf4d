"""Read bracketed trees however they are laid out, and find the line of a fault."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import repeat
from typing import TypeVar

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source, tokens
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets_kernel import parse_tree, scan
from pcfg_tool.trees.dialects import Dialects, with_whole_labels
from pcfg_tool.trees.records import LARGEST_COUNT, NO_RECORD, Origin, Record, counted, record
from pcfg_tool.trees.sentences import BLANK, noparse

LARGEST_TREE = 16 << 20
_LONG_LINE = 1 << 18
_HEADERS = ("*x*", "%", ";;", "#")
_ROOT_LABELS = ("", "ROOT", "TOP", "VROOT", "S1")
_MISSING = "a closing bracket is missing in the tree that starts here"

_Found = tuple[int, Tree | InputError]
Other = TypeVar("Other")


class TreeReader:
    """The trees of a source. A bad one raises InputError, or goes to `on_bad` and is skipped.

    With `failures`, the `(())` that other parsers print for no parse reads as NOPARSE. With
    `blanks`, a blank line between trees reads as BLANK. A root with no label gets `unlabelled`.
    With `childless`, a node may have no children, and is then a leaf: `(A (B))` reads as `(A B)`.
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
        repeats: bool = True,
    ) -> None:
        self.source = source
        self.line = 0
        self.record = NO_RECORD  # the latest line, if it held more than a tree
        self._on_bad = on_bad
        self._failures = failures
        self._blanks = blanks
        self._unlabelled = unlabelled
        self._childless = childless
        self._repeats = repeats
        self._records: dict[int, Record] = {}  # by line, until its trees are given out

    @property
    def place(self) -> str:
        """Where the latest tree began."""
        return self.source.place(self.line)

    @property
    def origin(self) -> Origin:
        """Where the latest tree came from."""
        return self.record.origin(self.source.name, self.line)

    def __iter__(self) -> Iterator[Tree]:
        return self.read()

    def read(self, shortcut: Callable[[str], Other | None] | None = None) -> Iterator[Tree | Other]:
        """The trees; but for a line that `shortcut` knows to be one, what it makes of that."""
        for line, found in self._trees_and_faults(shortcut):
            self.line, self.record = line, self._records.get(line, NO_RECORD)
            if isinstance(found, Tree) and found.is_noparse and found is not BLANK:
                found = _noparse_line(str(found)) or found
            if not isinstance(found, InputError):
                yield from repeat(found, self._copies()) if self.record.columns else (found,)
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

    def _trees_and_faults(
        self, shortcut: Callable[[str], Other | None] | None
    ) -> Iterator[tuple[int, Tree | InputError | Other]]:
        layout = _Layout(self.source, self._on_bad is not None, self._parsed)
        dialects = Dialects()
        number, continues = 1, False
        for lines, is_cut in self.source.pieces(_LONG_LINE):
            for line in lines:
                if self._records and layout.is_idle and not continues:
                    self._records.clear()
                if not continues and line[:1] != "(" and (found := self._record(line, layout)):
                    self._records[number], line = found, found.brackets
                is_alone = layout.is_idle and not (is_cut or continues)
                if is_alone and (
                    tree := (shortcut and shortcut(line)) or self._one_line_tree(line)
                ):
                    layout.had_one_liner = True
                    yield number, tree
                elif is_alone and self._blanks and not line.strip():
                    yield number, BLANK
                else:
                    yield from layout.take(number, dialects.plain(line), continues)
                number, continues = number + (not is_cut), is_cut
        yield from layout.finish()

    def _record(self, line: str, layout: "_Layout") -> Record | None:
        """Inside a tree a number is a word, unless counted trees follow one that never closes."""
        if found := record(line):
            return found
        if not line.lstrip()[:1].isdigit() or not (found := counted(line)):
            return None
        if opened := layout.opened:
            number, text = opened
            is_alike = _opening_label(text) == _opening_label(found.brackets)
            return found if number in self._records and is_alike else None
        return found

    def _parsed(self, text: str) -> Tree:
        return parse_tree(text, self._unlabelled, self._childless)

    def _one_line_tree(self, line: str) -> Tree | None:
        if line.startswith("(NOPARSE") and (tree := _noparse_line(line)):
            return tree
        try:
            return parse_tree(with_whole_labels(line) if "[" in line else line, self._unlabelled)
        except ValueError:
            return noparse([]) if self._failures and tokens(line) == ["(())"] else None


def read_tree(text: str) -> Tree:
    """The one tree in a string."""
    with suppress(ValueError):
        return parse_tree(with_whole_labels(text) if "[" in text else text)
    try:
        return parse_tree(Dialects().plain(text))
    except ValueError as error:
        raise InputError(error.args[0], quoted(text)) from None


def _noparse_line(line: str) -> Tree | None:
    """Other tools leave a NOPARSE line's brackets unescaped."""
    inside = line.rstrip()
    label, *words = tokens(inside[1:-1])
    is_alone = inside.endswith(")") and not re.search(r"\)\s*\((?:ROOT|NOPARSE) ", inside)
    return noparse(words) if label == "NOPARSE" and is_alone else None


def _opening_label(text: str) -> str:
    return re.split(r"[\s()]", text[1:80].lstrip(), maxsplit=1)[0]


class _Layout:
    """Cuts lines into trees when they do not come one to a line, and recovers from faults."""

    def __init__(self, source: Source, holds_back: bool, parsed: Callable[[str], Tree]) -> None:
        self.is_idle = True
        self.had_one_liner = False
        self._source = source
        self._parsed = parsed
        # When skipping, a tree over several lines waits: the next line may show it closed too soon.
        self._holds_back = holds_back
        self._found: list[_Found] = []
        self._open: list[tuple[int, str]] = []
        self._depth = self._size = 0
        self._is_skipping = False
        self._margin_starts_tree = False

    @property
    def opened(self) -> tuple[int, str] | None:
        """The first line of the tree that is still open, with its number."""
        return self._open[0] if self._open else None

    def take(self, number: int, line: str, continues: bool = False) -> Iterator[_Found]:
        """Read on through one line, or through a further part of a long one."""
        if not continues and line.startswith("(") and self._starts_new_tree(line):
            if self._open:
                self._fail(self._open[0][0], _MISSING)
            self._is_skipping = False
            yield from self._release()
        if not self._open and not continues and line.lstrip().startswith(_HEADERS):
            return
        if not self._is_skipping:
            self._cut(number, line if continues else "\n" + line)
        if self._size > LARGEST_TREE:
            yield from self._retry("a tree may hold at most 16 MB; is a closing bracket missing?")
        spans_lines = bool(self._found) and self._found[0][0] < number
        if not (self._holds_back and spans_lines and len(self._found) < 100):
            yield from self._release()
        self.is_idle = not (self._open or self._found or self._is_skipping)

    def finish(self) -> Iterator[_Found]:
        """What is left at the end of the input."""
        while self._open:
            yield from self._retry(_MISSING)
        yield from self._release()

    def _starts_new_tree(self, line: str) -> bool:
        """Whether a bracket at the margin begins a tree, even if the last one is still open."""
        if not self._open or self._margin_starts_tree:
            return True
        label, first = _opening_label(line), self._open[0][1]
        if label != _opening_label(first):
            return False
        looks_finished = len(self._open) == 1 and first.rstrip().endswith(")")
        is_root = label in _ROOT_LABELS and line.strip() != "("
        return is_root or (self.had_one_liner and looks_finished)

    def _cut(self, number: int, line: str) -> None:
        position = 0
        while position < len(line) and not self._is_skipping:
            if not self._open:
                opening = line.find("(", position)
                between = line[position : opening if opening >= 0 else None].strip()
                if between:
                    self._stray(number, between)
                if between or opening < 0:
                    return
                position = opening
            start = position
            position, self._depth = scan(line, start, self._depth)
            self._open.append((number, line[start:position]))
            self._size += position - start
            if self._depth == 0 and self._size <= LARGEST_TREE:
                self._close()
            elif self._depth == 0:
                self._fail(self._open[0][0], "a tree may hold at most 16 MB")

    def _close(self) -> None:
        first = self._open[0][0]
        text = "".join(part for _, part in self._open)
        self._open, self._size = [], 0
        try:
            self._found.append((first, self._parsed(text)))
        except ValueError as error:
            cause, offset = error.args
            self._found.append((first, InputError(cause, self._source.place(first + offset))))

    def _stray(self, number: int, text: str) -> None:
        if not self._found and ")" not in text:
            cause = f"expected a tree in brackets, but found {quoted(text)}"
            advice = "if these are sentences, `pcfg_tool parse` takes them"
            if re.fullmatch(r"[-+]?[0-9.,]*[0-9][.:)]?", text):
                advice = f"a count before a tree is a whole number from 0 to {LARGEST_COUNT:,}"
            self._fail(number, f"{cause}; {advice}")
            self._is_skipping = False
            return
        # What was read since the last root are the pieces of one broken tree.
        labels = [found.label if isinstance(found, Tree) else "" for _, found in self._found]
        while labels:
            self._found.pop()
            if labels.pop() == (labels[0] if labels else ""):
                break
        if ")" in text:
            self._fail(number, "there is a closing bracket too many")
        else:
            self._fail(number, f"{quoted(text)} stands outside the tree's brackets")

    def _fail(self, number: int, cause: str) -> None:
        self._found.append((number, InputError(cause, self._source.place(number))))
        self._open, self._depth, self._size, self._is_skipping = [], 0, 0, True

    def _retry(self, cause: str) -> Iterator[_Found]:
        """Give up on the open tree, and read the lines it swallowed as trees of their own."""
        (first, opening), *swallowed = self._open
        self._fail(first, cause)
        yield from self._release()
        if _opening_label(opening) in _ROOT_LABELS:
            return  # no other root came since, so those lines were its own
        self._margin_starts_tree = True
        for number, part in swallowed:
            yield from self.take(number, part.removeprefix("\n"), not part.startswith("\n"))

    def _release(self) -> Iterator[_Found]:
        found, self._found = self._found, []
        return iter(found)
