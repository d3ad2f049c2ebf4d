"""The unsplit grammar, laid out for the first pass."""

from array import array
from itertools import accumulate
from struct import Struct

from pcfg_tool.parsers.forest.rules import NONE, Rules

_ENTRY = Struct("5if")  # as in coarse_kernel.pyx, and so are the groups
_TAG_PHRASE, _PHRASE_TAG, _TAG_TAG, _TAG = range(4)
_LANES = 16


class CoarseGrammar:
    """A model's rules, grouped so that a span visits only those whose children it has.

    There are four groups for each tag, then one for each phrase that stands left of a phrase, and
    last the unary rules over phrases. A group has a run for each phrase as the other child.
    """

    def __init__(self, model: Rules) -> None:
        """Lay out a model that has been checked."""
        self.symbols = len(model.labels)
        self.phrases = model.first_tag
        self.lefts = self.rights = 0  # no pair of phrases has a symbol past these
        width = -(-self.phrases // _LANES) * _LANES
        self._unary = 4 * (self.symbols - self.phrases) + self.phrases
        sizes, placed = [0] * ((self._unary + 1) * width), []
        rules = model.rules.cast("i")
        for number, weight in enumerate(model.weights.cast("f")):
            parent, left, right = rules[3 * number : 3 * number + 3]
            group, source = self._place(left, right)
            placed.append(
                (group, source, parent, _ENTRY.pack(parent, left, right, number, source, weight))
            )
            sizes[group * width + (source if source < self.phrases else 0)] += 1
            if 0 <= left < self.phrases > right:
                self.lefts, self.rights = max(self.lefts, left + 1), max(self.rights, right + 1)
        self.entries = b"".join(entry for _, _, _, entry in sorted(placed))
        self.runs = array("i", accumulate(sizes, initial=0))

    def _place(self, left: int, right: int) -> tuple[int, int]:
        """Choose a rule's group, and the child whose weight the kernel looks up."""
        left_tag, right_tag = left - self.phrases, right - self.phrases
        if left == NONE:
            return (self._unary, right) if right_tag < 0 else (_TAG + 4 * right_tag, 0)
        if left_tag >= 0:
            return (_TAG_PHRASE if right_tag < 0 else _TAG_TAG) + 4 * left_tag, right
        if right_tag >= 0:
            return _PHRASE_TAG + 4 * right_tag, left
        return self._unary - self.phrases + left, right
