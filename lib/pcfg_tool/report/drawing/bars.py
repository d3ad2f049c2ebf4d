"""A bar for each word of a sentence, on one scale for all sentences."""

import math
from collections.abc import Iterator, Sequence

from pcfg_tool.report.glyphs import in_place, padded, shown, width

_COLUMNS_PER_UNIT = 2
_LONGEST = 56


def bar_lines(bars: Sequence[tuple[str, float, float]]) -> Iterator[str]:
    """For each word, its value, and the part of that which is drawn solid."""
    words = [in_place(shown(word)) for word, _, _ in bars]
    margin = max(map(width, words))
    for word, (_, value, solid) in zip(words, bars):
        bar = ("█" * _columns(solid)).ljust(_columns(value), "░")[: _columns(value)]
        is_cut = value * _COLUMNS_PER_UNIT > _LONGEST
        yield f"{padded(word, margin)} {round(value, 1) + 0.0:5.1f} {bar}{'…' * is_cut}".rstrip()


def _columns(value: float) -> int:
    return 0 if math.isnan(value) else round(min(max(value * _COLUMNS_PER_UNIT, 0), _LONGEST))
