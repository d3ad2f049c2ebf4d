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
from pcfg_tool.parsers.latent.evidence import network_kernel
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
        self._lstm = network_kernel.Lstm(self._network)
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
        tag_scores, gaps = self._read(words, given)
        tagged_words = search_kernel.with_tags(tag_scores[1:-1], self._model.tags, words, given)
        seen: set[Tree] = set()  # unfinished phrases can be joined in several orders
        for score, numbers in self._derivations(gaps, width, 1 if count == 1 else width):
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

    def _read(self, words: Sequence[str], tags: Sequence[str]) -> tuple[Any, Any]:
        """The tags' scores for each word and both edges, and a vector for each gap between them."""
        edge = self._rows(spelling.EDGE, "")
        rows = b"".join([edge, *map(self._rows, self._respell(words), tags), edge])
        features = memoryview(rows).cast("i", (len(words) + 2, len(edge) // 4))
        return self._lstm.read(features)

    def _find_rows(self, word: str, tag: str) -> bytes:
        """The embeddings that a word's spelling chooses, and its tag's if that is given."""
        rows = [*map(self._feature_rows.get, spelling.features(word), repeat(NONE))]
        rows.append(len(self._model.features) + self.tags[tag] if tag in self.tags else NONE)
        return array("i", rows).tobytes()

    def _derivations(self, gaps: Any, width: int, count: int) -> list[tuple[float, list[int]]]:
        network, gap_count = self._network, len(gaps)
        gaps = gaps.cast("B").cast("f", (gap_count * GAP_FEATURES, network.stack.columns))
        tables = gaps, network.stack.view, network.actions.view
        return search_kernel.search(self._move_starts, *tables, width, count)
