"""Find bracketed trees however they are laid out, and the line of a fault."""

import re
from collections.abc import Callable, Iterator

from pcfg_tool.errors import InputError, quoted
from pcfg_tool.files.source import Source
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets_kernel import scan
from pcfg_tool.trees.formats.base import HEADERS, LARGEST_TREE, MISSING, TOO_LARGE
from pcfg_tool.trees.records import LARGEST_COUNT

_ROOT_LABELS = ("", "ROOT", "TOP", "VROOT", "S1")
_Cut = tuple[int, Tree | InputError | None]  # None: brackets that hold no sentence


def opening_label(text: str) -> str:
    """The label after the bracket with which a text opens."""
    return re.split(r"[\s()]", text[1:80].lstrip(), maxsplit=1)[0]


class Layout:
    """Cuts lines into trees when they do not come one to a line, and recovers from faults."""

    def __init__(
        self, source: Source, holds_back: bool, parsed: Callable[[str], Tree | None]
    ) -> None:
        self.is_idle = True
        self.had_one_liner = False
        self._source = source
        self._parsed = parsed
        # When skipping, a tree over several lines waits: the next line may show it closed too soon.
        self._holds_back = holds_back
        self._found: list[_Cut] = []
        self._open: list[tuple[int, str]] = []
        self._depth = self._size = 0
        self._is_skipping = False
        self._margin_starts_tree = False

    @property
    def opened(self) -> tuple[int, str] | None:
        """The first line of the tree that is still open, with its number."""
        return self._open[0] if self._open else None

    def take(self, number: int, line: str, continues: bool = False) -> Iterator[_Cut]:
        """Read on through one line, or through a further part of a long one."""
        if not continues and line.startswith("(") and self._starts_new_tree(line):
            if self._open:
                self._fail(self._open[0][0], MISSING)
            self._is_skipping = False
            yield from self._release()
        if not self._open and not continues and line.lstrip().startswith(HEADERS):
            return
        if not self._is_skipping:
            self._cut(number, line if continues else "\n" + line)
        if self._size > LARGEST_TREE:
            yield from self._retry(f"{TOO_LARGE}; is a closing bracket missing?")
        spans_lines = bool(self._found) and self._found[0][0] < number
        if not (self._holds_back and spans_lines and len(self._found) < 100):
            yield from self._release()
        self.is_idle = not (self._open or self._found or self._is_skipping)

    def finish(self) -> Iterator[_Cut]:
        """What is left where no tree can go on, as at the end of the input."""
        while self._open:
            yield from self._retry(MISSING)
        yield from self._release()
        self.is_idle, self._is_skipping = True, False

    def abandon(self, number: int, cause: str) -> Iterator[_Cut]:
        """Give up the tree that a line belongs to, as the line cannot be read."""
        if not self._is_skipping or self.had_one_liner:
            self._fail(number, cause)
        self.is_idle = False
        return self._release()

    def _starts_new_tree(self, line: str) -> bool:
        """Whether a bracket at the margin begins a tree, even if the last one is still open."""
        if not self._open or self._margin_starts_tree:
            return True
        label, first = opening_label(line), self._open[0][1]
        if label != opening_label(first):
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
                self._fail(self._open[0][0], TOO_LARGE)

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

    def _retry(self, cause: str) -> Iterator[_Cut]:
        """Give up on the open tree, and read the lines it swallowed as trees of their own."""
        (first, opening), *swallowed = self._open
        self._fail(first, cause)
        yield from self._release()
        if opening_label(opening) in _ROOT_LABELS:
            return  # no other root came since, so those lines were its own
        self._margin_starts_tree = True
        for number, part in swallowed:
            yield from self.take(number, part.removeprefix("\n"), not part.startswith("\n"))

    def _release(self) -> Iterator[_Cut]:
        found, self._found = self._found, []
        return iter(found)
