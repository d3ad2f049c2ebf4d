"""Help for a sentence with no tree: where Earley's parser got stuck, and what it expected."""

import math
from collections.abc import Sequence
from functools import cached_property
from heapq import nsmallest

from pcfg_tool.errors import listed, quoted
from pcfg_tool.parsers.chart.earley import Earley
from pcfg_tool.parsers.chart.workspace import Workspace
from pcfg_tool.trees.sentences import unescape

# Steps of the kernel. A treebank's grammar expects nearly anything, so it is not worth many.
_HANDWRITTEN_BUDGET, _TREEBANK_BUDGET = 100_000_000, 1_000_000
_TAGS_SHOWN, _WORDS_SHOWN = 8, 2
_EMPTY_SIGNS = ("ε", "ϵ", "λ")


class Hints:
    """Threads may share one."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._tables = workspace.grammar.tables
        self._shown: dict[int, str] = {}

    def hint(self, words: Sequence[str]) -> str:
        """Empty if there is nothing to say, or if finding out would take long."""
        workspace, is_handwritten = self._workspace, self._tables.start is not None
        tags = list(map(workspace.lookup.tags, words, range(len(words))))
        if not (is_handwritten or all(tags)):
            return ""
        if len(words) == 1 and words[0] in _EMPTY_SIGNS and not tags[0]:
            derives = "derives" if workspace.root in workspace.grammar.empty else "does not derive"
            return f"if it stands for the empty sentence, {workspace.grammar.start} {derives} that"
        with workspace.chart() as chart:
            budget = _HANDWRITTEN_BUDGET if is_handwritten else _TREEBANK_BUDGET
            if (prefix := self._earley.prefix(chart, tags, budget)) is None:
                return ""
            read = prefix.length
            may_end = read > 0 and chart.score(workspace.root, 0, read) > -math.inf
        if read < len(words):
            place = f"stuck at word {read + 1}, {quoted(unescape(words[read]))}"
        elif may_end:
            return ""
        else:
            place = f"stuck at the end, after {quoted(unescape(words[-1]))}"
        expected = [tag for tag in prefix.expected if tag in self._entries]
        names = [self._describe(tag) if at < _TAGS_SHOWN else "" for at, tag in enumerate(expected)]
        choices = [listed(names, _TAGS_SHOWN)] * bool(names) + ["the end"] * may_end
        if not choices:
            return f"{place}: no word can come there; `pcfg_tool check` may say why"
        return f"{place}: expected {' or '.join(choices)}"

    @cached_property
    def _earley(self) -> Earley:
        return Earley(self._workspace.grammar)

    @cached_property
    def _entries(self) -> dict[int, list[int]]:
        entries: dict[int, list[int]] = {}
        for entry, tag in enumerate(self._tables.entry_tags):
            entries.setdefault(tag, []).append(entry)
        return entries

    def _describe(self, tag: int) -> str:
        """A tag with its likeliest words, or the word alone where the tag says no more."""
        if tag not in self._shown:
            tables, label = self._tables, self._tables.label(tag)
            ranked = ((-tables.entry_weights[e], tables.word(e)) for e in self._entries[tag])
            words = [unescape(word) for _, word in nsmallest(_WORDS_SHOWN + 1, ranked)]
            examples = ", ".join([*map(quoted, words[:_WORDS_SHOWN]), "..."][: len(words)])
            self._shown[tag] = f"{label} ({examples})" if label and words != [label] else examples
        return self._shown[tag]
