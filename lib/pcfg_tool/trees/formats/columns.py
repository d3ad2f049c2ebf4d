"""Formats with a row for each word, and a blank line after each sentence."""

from collections.abc import Callable, Iterator

from pcfg_tool.files.source import Source
from pcfg_tool.trees.formats.base import LARGEST_TREE, TOO_LARGE, Found, failed

Rows = list[tuple[int, str]]


def by_sentence(
    source: Source,
    tree_of: Callable[[Rows], Found],
    is_comment: Callable[[str], object],
    is_first: Callable[[str], object],
) -> Iterator[Found]:
    """What `tree_of` makes of each sentence's rows. `is_first` tells a row that opens one."""
    rows: Rows = []
    size = 0
    for number, line in enumerate(map(str.strip, source.lines()), 1):
        if not line or is_first(line):
            if rows:
                yield tree_of(rows)
            rows, size = [], 0
        if line and size <= LARGEST_TREE and not is_comment(line):
            rows.append((number, line))
            if (size := size + len(line)) > LARGEST_TREE:
                yield failed(source, rows[0][0], TOO_LARGE)
                rows = []
    if rows:
        yield tree_of(rows)
