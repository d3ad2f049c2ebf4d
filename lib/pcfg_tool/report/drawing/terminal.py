"""Trees and dependencies in box-drawing characters."""

from collections.abc import Iterator
from typing import NamedTuple

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.report.drawing.layout import Box, Skyline, lay_out
from pcfg_tool.report.drawing.picture import Node, Picture
from pcfg_tool.report.glyphs import in_place, padded, shown, visible, width

_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
# By the sum of the directions in which lines leave a cell.
_JOINTS = " │││─┘┐┤─└┌├─┴┬┼"
_ASCII = str.maketrans("│─┘┐┤└┌├┴┬┼…", "|-+++++++++~")
_COLOURS = {"line": "2", "phrase": "36", "doubtful": "1;33", "tag": "32", "word": "1"}
_MOST_GUIDES = 60


class Style(NamedTuple):
    """What the screen can show."""

    columns: int
    is_ascii: bool = False
    is_coloured: bool = False

    def paint(self, text: str, role: str) -> str:
        """Some text, or with the role "line" a piece of the drawing."""
        if role == "line" and self.is_ascii:
            text = text.translate(_ASCII)
        elif role != "line":
            text = in_place(text)
        return f"\x1b[{_COLOURS[role]}m{text}\x1b[0m" if self.is_coloured and text else text


def tree_lines(picture: Picture, style: Style) -> Iterator[str]:
    """From the root down to a row of words, or as an outline if that is too wide."""
    boxes = lay_out(picture.root, lambda node: max(width(_text(node)), 1), gap=1)
    is_upright = boxes[0].width <= style.columns
    if heading := picture.heading:
        margin = min(boxes[0].centre - len(heading) // 2, style.columns - len(heading))
        yield " " * (margin if is_upright else 0) + heading
    yield from _upright(boxes, style) if is_upright else _outline(picture.root, style)


def _text(node: Node) -> str:
    return f"{node.text} [{node.weight}]" if node.weight else node.text


def _upright(boxes: list[Box], style: Style) -> Iterator[str]:
    hanging = boxes[:1]
    for height in range(boxes[0].height, -1, -1):
        line, reached = [], 0
        for box in hanging:
            text, role = (_text(box.node), box.node.role) if box.height == height else ("│", "line")
            start = box.start if box.height == height else box.centre
            line += [" " * (start - reached), style.paint(text, role)]
            reached = start + (1 if role == "line" else width(text))
        yield "".join(line)
        if height:
            below = [(box.children if box.height == height else [box]) for box in hanging]
            yield style.paint(_branches(hanging, below), "line")
            hanging = [box for group in below for box in group]


def _branches(above: list[Box], below: list[list[Box]]) -> str:
    cells = [0] * (max((box.centre for group in below for box in group), default=-1) + 1)
    for box, group in zip(above, below):
        if group:
            _join_across(cells, group[0].centre, group[-1].centre)
            cells[box.centre] |= _UP
            for child in group:
                cells[child.centre] |= _DOWN
    return "".join(_JOINTS[cell] for cell in cells)


def _join_across(cells: list[int], start: int, end: int) -> None:
    for at in range(start, end):
        cells[at] |= _RIGHT
        cells[at + 1] |= _LEFT


def _outline(root: Node, style: Style) -> Iterator[str]:
    """A line for each branch. Only children follow their parents on the same line."""
    waiting = [(root, "", "")]
    while waiting:
        node, guides, branch = waiting.pop()
        chain = [node]
        while len(node.children) == 1:
            chain.append(node := node.children[0])
        labels = " ".join(style.paint(_text(link), link.role) for link in chain)
        yield style.paint(guides + branch, "line") + labels
        guides += {"": "", "└─": "  ", "├─": "│ "}[branch]
        if len(guides) > 2 * _MOST_GUIDES:
            guides = "… " + guides[4:]
        for child in reversed(node.children):
            waiting.append((child, guides, "└─" if child is node.children[-1] else "├─"))


def arc_lines(sentence: Sentence, style: Style) -> Iterator[str]:
    """A line for each word, with arrows from its head in the margin."""
    rows = [
        [shown(word.form), visible(word.upos), visible(word.relation)] for word in sentence.words
    ]
    if sentence.is_noparse:
        yield f"{style.paint('NOPARSE', 'phrase')} {' '.join(in_place(row[0]) for row in rows)}"
        return
    forms, tags, _ = (max(map(width, column)) for column in zip(*rows))
    for margin, (form, tag, relation) in zip(_arcs(sentence), rows):
        cells = (margin, "line"), (padded(form, forms + 1), "word"), (padded(tag, tags + 1), "tag")
        yield " ".join(style.paint(*cell) for cell in (*cells, (relation, "phrase")))


def _arcs(sentence: Sentence) -> Iterator[str]:
    """Each head has one trunk, to the left of those of its dependents."""
    below, skyline = sentence.dependents(), Skyline(sentence)
    trunks: dict[int, tuple[int, int, int]] = {}
    for head in reversed(sentence.heads_first()):
        if below[head]:
            first, last = min(head, below[head][0]), max(head, below[head][-1])
            trunks[head] = first, last, -3 * skyline.add(first, last + 1)
    columns = -min((column for _, _, column in trunks.values()), default=0)
    rows = [[0] * columns for _ in below]
    for first, last, column in trunks.values():
        for number in range(first, last):
            rows[number][column] |= _DOWN
            rows[number + 1][column] |= _UP
    for number, word in enumerate(sentence.words, 1):
        cells = rows[number]
        own = trunks[number][2] if number in trunks else 0
        _join_across(cells, own, -1)
        if word.head:
            _join_across(cells, trunks[word.head][2], own - 1)
        margin = [_JOINTS[cell] for cell in cells]
        if word.head:
            margin[own - 1] = ">"
        yield "".join(margin)
