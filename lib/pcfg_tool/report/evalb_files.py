"""Line a gold and a test file up before EVALB's report, which would blame every later sentence."""

from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from pcfg_tool.errors import InputError
from pcfg_tool.files.source import LONGEST_LINE, Source
from pcfg_tool.report.pairing import ADVICE, MisalignedError
from pcfg_tool.report.scoring_kernel import closed_lines
from pcfg_tool.trees import Tree
from pcfg_tool.trees.brackets import TreeReader
from pcfg_tool.trees.clean import ROOT_LABELS
from pcfg_tool.trees.formats.detection import format_of

NO_BRACKET = "-NO-BRACKET-"  # holds together a line that has no outer bracket, and is not scored


class _File(NamedTuple):
    source: Source
    lines: list[str]
    starts: list[int]  # each tree's line, from 0

    @property
    def filled(self) -> list[int]:
        return [at for at, line in enumerate(self.lines) if line.strip()]

    def anew(self) -> Source:
        source = Source.of_text("\n".join(self.lines), self.source.name)
        source.format = self.source.format
        return source


def lined_up(gold: Callable[[], Source], test: Callable[[], Source]) -> list[Source]:
    """Two files, each of which a function opens, with a tree for each sentence.

    A line with no outer bracket gets one, and a blank line for a failed parse becomes `(())`.
    If their numbers of trees differ all the same, MisalignedError gives both.
    """
    try:
        if (lines := _closed_lines(gold())) and lines == _closed_lines(test()):
            return [gold(), test()]
        (in_gold, gold_shares), (in_test, test_shares) = _census(gold()), _census(test())
    except InputError:  # scoring will report it
        return [gold(), test()]
    if in_gold == in_test and not (gold_shares or test_shares):
        return [gold(), test()]
    apart, together = zip(_laid_out(gold()), _laid_out(test()))
    for files in (together, apart):
        if _fill_blanks(*files):
            return [file.anew() for file in files]
    counts = " and ".join(f"{file.source.name} has {len(file.starts):,}" for file in together)
    raise MisalignedError(f"the numbers of trees differ: {counts}; {ADVICE}")


def _closed_lines(source: Source) -> int:
    """The number of lines if each is one tree, as is usual and quickly seen; else 0."""
    total = 0
    for block, is_cut in source.blocks(LONGEST_LINE):
        if is_cut or (lines := closed_lines(block)) < 0:
            return 0
        total += lines
    return total


def _census(source: Source) -> tuple[int, bool]:
    """The number of trees, and whether two begin on one line."""
    reader, count, line, shares = TreeReader(source, failures=True), 0, 0, False
    for run in reader.runs():
        if isinstance(run, Tree):
            count, line, shares = count + 1, reader.line, shares or reader.line == line
        else:
            count += sum(1 for _ in run)
    return count, shares


def _laid_out(source: Source) -> tuple[_File, _File]:
    """A file as it is; and, if no tree passes a line's end, with each line's phrases as one."""
    file = _File(source, list(source.lines()), [])
    reader, rooted = TreeReader(file.anew(), failures=True, unlabelled="ROOT"), set()
    for tree in reader:
        file.starts.append(reader.line - 1)
        if tree.label in ROOT_LABELS or tree.is_noparse:
            rooted.add(reader.line - 1)
    if sorted(set(file.starts)) != file.filled:
        return file, file
    joined = _File(source, file.lines[:], [])
    for at, same in groupby(file.starts):
        starts = list(same)
        if starts[1:] and at not in rooted and file.lines[at].lstrip().startswith("("):
            joined.lines[at], starts = f"({NO_BRACKET} {file.lines[at]})", [at]
        joined.starts.extend(starts)
    return file, joined


def _fill_blanks(gold: _File, test: _File) -> bool:
    """Whether the files line up, once the blank lines that stand for missing trees are filled."""
    if not (missing := len(gold.starts) - len(test.starts)):
        return True
    due = gold.starts if gold.starts == gold.filled else range(len(gold.starts))
    blanks = [at for at in due if at < len(test.lines) and not test.lines[at].strip()]
    is_penn = format_of(test.anew()) in (None, "penn", "psd")
    if len(blanks) != missing or test.starts != test.filled or not is_penn:
        return False
    for at in blanks:
        test.lines[at] = "(())"
    return True
