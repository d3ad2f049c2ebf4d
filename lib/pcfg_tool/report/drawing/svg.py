"""Trees and dependencies as one SVG picture, each below the last."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pcfg_tool.dependency.conllu import Sentence
from pcfg_tool.report.drawing.layout import Skyline, lay_out
from pcfg_tool.report.glyphs import shown, visible, width
from pcfg_tool.trees import Tree
from pcfg_tool.trees.sentences import noparse

_MARGIN = 16
_GAP = 12
_LEVEL = 40
_ARC_LEVEL = 24
_LINE = 20
INK = "#7b8794"
_ROLES = {
    "phrase": 'fill="#1a56a8" font-weight="bold"',
    "doubtful": 'fill="#b34700" font-weight="bold"',
    "tag": 'fill="#1b7340" font-size="12"',
    "relation": 'fill="#1a56a8" font-size="11"',
    "word": 'fill="#111"',
    "note": 'fill="#56626f" font-size="11"',
}
# The viewer picks the font, so these are generous widths in pixels at size 14.
_WIDTHS = dict.fromkeys("fijlrtI.,:;'!|()[]-", 6) | dict.fromkeys("mwMW@%&#<>=+^~—…", 15)


class Figure(NamedTuple):
    """The elements of one analysis, from (0, 0)."""

    width: int
    height: int
    elements: list[str]


def document(figures: Sequence[Figure]) -> Iterator[str]:
    """The lines of an SVG file; none without figures."""
    if not figures:
        return
    wide = max(figure.width for figure in figures) + 2 * _MARGIN
    high = sum(figure.height + 2 * _MARGIN for figure in figures)
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}" '
        f'viewBox="0 0 {wide} {high}" font-family="Helvetica, Arial, sans-serif" font-size="14" '
        'text-anchor="middle">'
    )
    yield f'<rect width="{wide}" height="{high}" rx="6" fill="#fff"/>'
    top = _MARGIN
    for figure in figures:
        yield from (f'<g transform="translate({_MARGIN} {top})">', *figure.elements, "</g>")
        top += figure.height + 2 * _MARGIN
    yield "</svg>"


def tree_figure(tree: Tree) -> Figure:
    """The root at the top, and the words in one row."""
    boxes = lay_out(tree, measure, _GAP)
    root = boxes[0]

    def baseline(height: int) -> int:
        return 12 + (root.height - height) * _LEVEL - (6 if root.height and not height else 0)

    elements = []
    for box in filter(lambda box: box.children, boxes):
        fork = baseline(box.height) + 14
        path = f"M{box.centre} {fork - 9}V{fork}"
        for child in box.children:
            is_outer = child in (box.children[0], box.children[-1]) and child.centre != box.centre
            turn = 6 if child.centre > box.centre else -6
            if is_outer:
                path += f"M{box.centre} {fork}H{child.centre - turn}q{turn} 0 {turn} 6"
            else:
                path += f"M{child.centre} {fork}"
            path += f"V{baseline(child.height) - 15}"
        elements.append(_line(path))
    for box in sorted(boxes, key=lambda box: (-box.height, box.centre)):
        elements.append(text(box.centre, baseline(box.height), box.text, box.role))
    return Figure(root.width, baseline(0) + 4, elements)


def arc_figure(sentence: Sentence) -> Figure:
    """The words in one row with their tags, under labelled arrows from head to dependent."""
    if sentence.is_noparse:
        return tree_figure(noparse(sentence.forms))
    centres, reached = [0], 0
    for word in sentence.words:
        # An arc between neighbours must have room for its label.
        room = max(measure(shown(own)) for own in (word.form, word.upos, word.relation))
        centres.append(reached + room // 2)
        reached += room + _GAP
    skyline = Skyline(sentence)
    arcs = [(word.head, number) for number, word in enumerate(sentence.words, 1) if word.head]
    arcs.sort(key=lambda arc: abs(arc[0] - arc[1]))
    levels = {number: skyline.add(*sorted((head, number))) for head, number in arcs}
    highest = max(levels.values(), default=0) + 1
    foot = 12 + highest * _ARC_LEVEL
    lines, labels = [], []
    for number, word in enumerate(sentence.words, 1):
        end, top = centres[number], foot - levels.get(number, highest) * _ARC_LEVEL
        if word.head:
            side = 1 if number > word.head else -1
            start, turn = centres[word.head] + 7 * side, 8 * side
            path = f"M{start} {foot}V{top + 8}q0 -8 {turn} -8H{end - turn}q{turn} 0 {turn} 8"
        else:
            start, path = end, f"M{end} {top}"
        lines += [_line(f"{path}V{foot - 6}"), f'<path d="M{end} {foot}l-3 -7h6z" fill="{INK}"/>']
        labels += [
            text((start + end) // 2, top - 4, visible(word.relation), "relation"),
            text(end, foot + _LINE - 3, shown(word.form), "word"),
            text(end, foot + 2 * _LINE - 5, visible(word.upos), "tag"),
        ]
    return Figure(reached - _GAP, foot + 2 * _LINE, lines + labels)


def measure(text: str) -> int:
    """The pixels that some text may take."""
    return sum(_WIDTHS.get(c) or (9 if c.islower() else 11) * width(c) for c in text)


def _line(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="{INK}"/>'


def text(x: int, y: int, content: str, role: str) -> str:
    """An element for some visible text, in the style of its role."""
    escaped = content.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return f'<text x="{x}" y="{y}" {_ROLES[role]}>{escaped}</text>'
