"""Read a sentence, tag its words, search for the likeliest actions, and take them."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pcfg_tool.errors import option
from pcfg_tool.neural.heads.actions import GAP_FEATURES, actions_kernel, move_starts
from pcfg_tool.neural.network import NONE
from pcfg_tool.neural.words import EDGE, Speller, network_kernel, numbered
from pcfg_tool.parsers.base import MAX_MEMORY, Parse, PastLimit
from pcfg_tool.parsers.transition.model import Model
from pcfg_tool.parsers.transition.trace import trace_lines
from pcfg_tool.trees import Tree

BEAM_WIDTH = 16


class TransitionParser:
    """A tree's log weight is the log probability of its actions. Threads may share a parser."""

    def __init__(
        self,
        model: Model,
        is_greedy: bool = False,
        width: int = BEAM_WIDTH,
        max_memory: int = MAX_MEMORY,
        trace: Callable[[str], None] | None = None,
    ) -> None:
        self.tags = numbered(model.tags)
        self._model, self._max_memory, self._trace = model, max_memory, trace
        self._network, self._width = (model.quick, 1) if is_greedy else (model.careful, width)
        self._head = self._network.heads["actions"]
        self._bytes_for_a_word = 4 * sum(
            matrix.columns for matrix in (self._network.layers[0].entering, *self._head.values())
        )
        self._trunk = network_kernel.Trunk(self._network, "actions")
        self._move_starts = move_starts(model.actions)
        self.vocabulary = self._speller = Speller(model.features, model.marks)

    def parses(
        self, words: Sequence[str], count: int | None = 1, tags: Sequence[str] = ()
    ) -> Iterator[Parse]:
        """Up to `count` trees, best first. The words keep those of `tags` that are not empty."""
        width = max(self._width, count or 0)
        self._check_memory(len(words), width)
        given = tags or [""] * len(words)
        tag_scores, gaps = self._read(words, given)
        tagged_words = actions_kernel.with_tags(tag_scores[1:-1], self._model.tags, words, given)
        seen: set[Tree] = set()  # unfinished phrases can be joined in several orders
        for score, numbers in self._derivations(gaps, width, 1 if count == 1 else width):
            if self._trace and not seen:
                for line in trace_lines([self._model.actions[n] for n in numbers], tagged_words):
                    self._trace(line)
            tree = actions_kernel.built(self._model.actions, numbers, tagged_words)
            if not seen or tree not in seen:
                yield Parse(tree, min(score, 0.0))
                if len(seen) + 1 == count:
                    return
                seen.add(tree)

    def _check_memory(self, length: int, width: int) -> None:
        vectors = (length + 2) * self._bytes_for_a_word
        if vectors + actions_kernel.memory_needed(length, width) > self._max_memory:
            advice = f"{option('max_memory')} changes that"
            raise PastLimit(f"its beam would pass the memory limit; {advice}")

    def _read(self, words: Sequence[str], tags: Sequence[str]) -> tuple[Any, Any]:
        """The tags' scores for each word and both edges, and a vector for each fencepost."""
        spelled, first = self._speller.respell(words), len(self._model.features)
        if not any(tags):
            return self._trunk.read(self._speller.table(spelled))
        rows = array("i")
        for word, tag in zip((EDGE, *spelled, EDGE), ("", *tags, "")):
            rows.frombytes(self._speller.row(word))
            rows.append(first + self.tags[tag] if tag in self.tags else NONE)
        shape = len(words) + 2, len(rows) // (len(words) + 2)
        return self._trunk.read(memoryview(rows).cast("B").cast("i", shape))

    def _derivations(self, gaps: Any, width: int, count: int) -> list[tuple[float, list[int]]]:
        gaps = gaps.cast("B").cast("f", (len(gaps) * GAP_FEATURES, self._network.hidden))
        tables = gaps, self._head["stack"].view, self._head["actions"].view
        return actions_kernel.search(self._move_starts, *tables, width, count)
