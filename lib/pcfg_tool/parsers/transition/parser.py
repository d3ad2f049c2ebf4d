"""Read a sentence, tag its words, search for the likeliest actions, and take them."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import repeat
from typing import TYPE_CHECKING, Any

from pcfg_tool import simd
from pcfg_tool.errors import option
from pcfg_tool.grammar.latent import spelling
from pcfg_tool.grammar.latent.model import NONE
from pcfg_tool.parsers.base import MAX_MEMORY, Parse, PastLimit
from pcfg_tool.parsers.latent.network import floats, network_kernel, read_words
from pcfg_tool.parsers.transition.model import GAP_FEATURES, Model, move_starts
from pcfg_tool.parsers.transition.trace import trace_lines
from pcfg_tool.text.marks import respeller
from pcfg_tool.trees import Tree

if TYPE_CHECKING:
    from pcfg_tool.parsers.transition import search_kernel as search_kernel
else:
    search_kernel = simd.load("pcfg_tool.parsers.transition.search_kernel")

BEAM_WIDTH = 16
CACHED_WORDS = 20_000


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
        self.tags = {tag: number for number, tag in enumerate(model.tags)}
        self._model, self._max_memory, self._trace = model, max_memory, trace
        self._network, self._width = (model.quick, 1) if is_greedy else (model.careful, width)
        self._bytes_for_a_word = 4 * sum(matrix.columns for matrix in self._network.matrices())
        self._move_starts = move_starts(model.actions)
        self._respell = respeller(frozenset(model.marks))
        self._feature_rows = dict(zip(model.features, range(len(model.features))))
        self._rows = lru_cache(CACHED_WORDS)(self._find_rows)

    def parses(
        self, words: Sequence[str], count: int | None = 1, tags: Sequence[str] = ()
    ) -> Iterator[Parse]:
        """Up to `count` trees, best first. The words keep those of `tags` that are not empty."""
        width = max(self._width, count or 0)
        self._check_memory(len(words), width)
        given = tags or [""] * len(words)
        states = self._read(words, given)
        tagged_words = self._tagged(words, given, states)
        seen: set[Tree] = set()  # unfinished phrases can be joined in several orders
        for score, numbers in self._derivations(states, width, 1 if count == 1 else width):
            if self._trace and not seen:
                for line in trace_lines([self._model.actions[n] for n in numbers], tagged_words):
                    self._trace(line)
            tree = search_kernel.built(self._model.actions, numbers, tagged_words)
            if not seen or tree not in seen:
                yield Parse(tree, min(score, 0.0))
                if len(seen) + 1 == count:
                    return
                seen.add(tree)

    def _check_memory(self, length: int, width: int) -> None:
        vectors = (length + 2) * self._bytes_for_a_word
        if vectors + search_kernel.memory_needed(length, width) > self._max_memory:
            advice = f"{option('max_memory')} changes that"
            raise PastLimit(f"its beam would pass the memory limit; {advice}")

    def _read(self, words: Sequence[str], tags: Sequence[str]) -> Any:
        """The LSTM's states: a row for each word, and one before and after them."""
        edge = self._rows(spelling.EDGE, "")
        rows = b"".join([edge, *map(self._rows, self._respell(words), tags), edge])
        features = memoryview(rows).cast("i", (len(words) + 2, len(edge) // 4))
        return read_words(self._network.embeddings, self._network.layers, features)

    def _find_rows(self, word: str, tag: str) -> bytes:
        """The embeddings that a word's spelling chooses, and its tag's if that is given."""
        rows = [*map(self._feature_rows.get, spelling.features(word), repeat(NONE))]
        rows.append(len(self._model.features) + self.tags[tag] if tag in self.tags else NONE)
        return array("i", rows).tobytes()

    def _tagged(self, words: Sequence[str], given: Sequence[str], states: Any) -> list[Tree]:
        scores = floats(len(words), self._network.tags.columns)
        network_kernel.multiply(states[1:-1], self._network.tags.view, scores)
        return search_kernel.with_tags(scores, self._model.tags, words, given)

    def _derivations(self, states: Any, width: int, count: int) -> list[tuple[float, list[int]]]:
        network, gap_count, size = self._network, len(states) - 1, states.shape[1]
        # A gap has the forward half of the row before it and the backward half of the row after.
        between = states.cast("B")[2 * size : -2 * size].cast("f", (gap_count, size))
        gaps = floats(gap_count, network.gaps.columns)
        network_kernel.multiply(between, network.gaps.view, gaps)
        gaps = gaps.cast("B").cast("f", (gap_count * GAP_FEATURES, network.stack.columns))
        tables = gaps, network.stack.view, network.actions.view
        return search_kernel.search(self._move_starts, *tables, width, count)
