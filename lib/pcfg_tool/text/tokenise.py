"""Cut running text into sentences of tokens. A sentence comes out as soon as its end is certain.

`layout` reads the lines, `pieces` cuts what lies between spaces, and `boundaries` ends sentences.

>>> [sentence.words for sentence in tokenise(["Dr. Lee isn't in. Call her."])]
[['Dr.', 'Lee', 'is', "n't", 'in', '.'], ['Call', 'her', '.']]
"""

from collections import deque
from collections.abc import Callable, Container, Iterable, Iterator, Sequence

from pcfg_tool.text import penn as treebank
from pcfg_tool.text.cutter import Cutter
from pcfg_tool.text.layout import Line, unwrapped
from pcfg_tool.text.passages import Passage
from pcfg_tool.text.words import Span
from pcfg_tool.trees.sentences import escape


def tokenise(
    lines: Iterable[str],
    one_per_line: bool = False,
    penn: bool = False,
    vocabulary: Container[str] | None = None,
) -> Iterator[Passage]:
    """The sentences of some lines, which come with their ends. Brackets become -LRB- and -RRB-.

    With `one_per_line`, each line is one sentence, and a blank line an empty one. With `penn`,
    tokens are those of the Penn Treebank. A `vocabulary`'s words with full stops stay whole.
    """
    typed = _Typed()
    sentences = _sentences(typed.kept(lines), one_per_line, penn, vocabulary, typed.forget_before)
    for words, spans in sentences:
        yield typed.passage(escape("\n".join(words)).split("\n") if words else [], list(spans))


def token_lines(
    lines: Iterable[str], one_per_line: bool = False, penn: bool = False
) -> Iterator[str]:
    """The sentences of `tokenise` with spaces between their tokens, and without their places."""
    for words, _ in _sentences(lines, one_per_line, penn, None, lambda _: None):
        yield escape(" ".join(words))


def _sentences(
    lines: Iterable[str],
    one_per_line: bool,
    penn: bool,
    vocabulary: Container[str] | None,
    on_gap: Callable[[int], None],
) -> Iterator[tuple[list[str], Sequence[Span]]]:
    """`on_gap` gets the offset of each line that belongs to no sentence."""

    def cut() -> Iterator[tuple[list[str], Sequence[Span]]]:
        plain = Cutter(one_per_line, penn, vocabulary)
        sentence, cutter = plain.sentence, plain.quickened()
        for text, start, begins, ends in (_apart if one_per_line else unwrapped)(lines):
            if begins and sentence.words:
                yield cutter.take()
            yield from cutter.cut(text, start)
            if one_per_line or (sentence.words and (ends or cutter.is_surely_over())):
                yield cutter.take()
            elif ends:
                on_gap(start)
        if sentence.words:
            yield cutter.take()

    return (treebank.respelled(words, list(spans)) for words, spans in cut()) if penn else cut()


def _apart(lines: Iterable[str]) -> Iterator[Line]:
    offset = 0
    for line in lines:
        yield Line(line, offset)
        offset += len(line)


class _Typed:
    """The lines that a sentence may still reach back to."""

    def __init__(self) -> None:
        self._lines: deque[tuple[int, int, str]] = deque()  # offset, number and text

    def kept(self, lines: Iterable[str]) -> Iterator[str]:
        offset = 0
        for number, line in enumerate(lines, 1):
            self._lines.append((offset, number, line))
            offset += len(line)
            yield line

    def forget_before(self, offset: int) -> None:
        while len(self._lines) > 1 and self._lines[1][0] <= offset:
            self._lines.popleft()

    def passage(self, words: list[str], spans: list[Span]) -> Passage:
        start, end = (spans[0][0], spans[-1][1]) if spans else (self._lines[-1][0],) * 2
        self.forget_before(start)
        parts = (line[max(start - at, 0) : max(end - at, 0)] for at, _, line in self._lines)
        return Passage(words, spans, "".join(parts), start, self._lines[0][1])
