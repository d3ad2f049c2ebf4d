"""The unsplit grammar, laid out for the first pass."""

from array import array
from struct import Struct

from pcfg_tool.grammar.latent.model import NONE, Model

_ENTRY = Struct("5if")  # as in coarse_kernel.pyx, and so are the groups
_PHRASE_PHRASE, _PHRASE, _TAG_PHRASE, _PHRASE_TAG, _TAG_TAG, _TAG = range(6)
_LANES = 16


class CoarseGrammar:
    """A model's rules, grouped so that a span visits only those for the tags at its ends."""

    def __init__(self, model: Model) -> None:
        """Lay out a model that has been checked."""
        self.symbols = len(model.labels)
        self.phrases = model.first_tag
        self.lefts = self.rights = 0  # no pair of phrases has a symbol past these
        groups: list[list[tuple[int, int, bytes]]] = [
            [] for _ in range(_TAG_PHRASE + 4 * (self.symbols - self.phrases))
        ]
        rules = model.rules.cast("i")
        for number, weight in enumerate(model.weights.cast("f")):
            parent, left, right = rules[3 * number : 3 * number + 3]
            group, source = self._place(left, right)
            entry = _ENTRY.pack(parent, left, right, number, source, weight)
            groups[group].append((source, parent, entry))
            if group == _PHRASE_PHRASE:
                self.lefts, self.rights = max(self.lefts, left + 1), max(self.rights, right + 1)
        # In this order, neighbours seldom share a parent and wait for each other's sums.
        self.entries = b"".join(entry for group in groups for _, _, entry in sorted(group))
        self.groups = array("i", [0])
        for members in groups:
            self.groups.append(self.groups[-1] + len(members))

    def _place(self, left: int, right: int) -> tuple[int, int]:
        """Choose a rule's group, and where the kernel finds the weight of its children."""
        left_tag, right_tag = left - self.phrases, right - self.phrases
        if left == NONE:
            return (_PHRASE, right) if right_tag < 0 else (_TAG + 4 * right_tag, 0)
        if left_tag >= 0:
            return (_TAG_PHRASE if right_tag < 0 else _TAG_TAG) + 4 * left_tag, right
        if right_tag >= 0:
            return _PHRASE_TAG + 4 * right_tag, left
        return _PHRASE_PHRASE, left * -(-self.phrases // _LANES) * _LANES + right
